import { messageOf, Refusal } from "./errors.js";
import { decodeStrictly } from "./text.js";

/** Installed by the ESP32 platform: frees the keys that XS made of the names in earlier JSON. */
declare const collectKeys: (() => void) | undefined;

/** XS parses JSON by recursion, and a stack overflow restarts the chip. */
const MAX_DEPTH = 8;
/** A parsed value costs at least 16 bytes of heap, however short its text. */
const MAX_VALUES = 400;

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Parses JSON from outside, as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function parseJson(bytes: Uint8Array, subject: string): unknown {
  const littleEndian = bytes[0] === 0xff || (bytes[0] !== 0 && bytes[1] === 0);
  const utf16 = littleEndian || bytes[0] === 0xfe || bytes[0] === 0;
  checkSize(bytes, subject, utf16 ? 2 : 1, utf16 && !littleEndian ? 1 : 0);
  const text = utf16 ? decodeUtf16(bytes, littleEndian) : decodeStrictly(bytes);
  if (text === undefined) throw new Refusal(`${subject}: not UTF-8 or UTF-16 text; save it as UTF-8`);
  const trimmed = text.trim();
  if (trimmed === "") throw new Refusal(`${subject}: empty; expected JSON`);
  if (typeof collectKeys === "function") collectKeys();
  try {
    return JSON.parse(trimmed);
  } catch (error) {
    throw new Refusal(`${subject}: not valid JSON${positionOf(messageOf(error))}`);
  }
}

export function parseJsonObject(bytes: Uint8Array, subject: string): JsonObject {
  const value = parseJson(bytes, subject);
  if (!isObject(value)) throw new Refusal(`${subject}: must be a JSON object`);
  return value;
}

/** Keeps only the place from an engine's message, since the rest may quote a secret. */
function positionOf(message: string): string {
  const line = /^(\d+): /.exec(message);
  if (line) return ` (line ${line[1]})`;
  const offset = /at position (\d+)/.exec(message);
  return offset ? ` (character ${offset[1]})` : "";
}

function checkSize(bytes: Uint8Array, subject: string, unitLength: number, lowByte: number): void {
  let depth = 0;
  let values = 0;
  let inString = false;
  for (let at = 0; at < bytes.length; at += unitLength) {
    if (unitLength === 2 && bytes[at + 1 - lowByte] !== 0) continue;
    const byte = bytes[at + lowByte];
    if (inString) {
      if (byte === 0x5c) at += unitLength;
      else if (byte === 0x22) inString = false;
    } else if (byte === 0x22) inString = true;
    else if (byte === 0x7d || byte === 0x5d) depth--;
    else if (byte === 0x7b || byte === 0x5b || byte === 0x2c) {
      if (byte !== 0x2c && ++depth > MAX_DEPTH)
        throw new Refusal(`${subject}: JSON nested deeper than ${MAX_DEPTH} levels`);
      if (++values > MAX_VALUES) throw new Refusal(`${subject}: more than ${MAX_VALUES} JSON values`, 413);
    }
  }
}

function decodeUtf16(bytes: Uint8Array, littleEndian: boolean): string | undefined {
  if (bytes.length % 2) return undefined;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const pieces = [];
  // In pieces: appending to one string would copy it for every character.
  for (let at = 0; at < bytes.length;) {
    let piece = "";
    for (const end = Math.min(at + 256, bytes.length); at < end; at += 2) {
      let code = view.getUint16(at, littleEndian);
      if (code >> 10 === 0x36 && at + 2 < bytes.length)
        code = 0x10000 + ((code & 0x3ff) << 10) + (view.getUint16((at += 2), littleEndian) & 0x3ff);
      piece += String.fromCodePoint(code);
    }
    pieces.push(piece);
  }
  return pieces.join("");
}
