import { messageOf, Refusal } from "./errors.js";
import { needRoom } from "./room.js";
import { decodeStrictly } from "./text.js";

/** Installed by the ESP32 platform: frees the keys that XS made of the names in earlier JSON. */
declare const collectKeys: (() => void) | undefined;

/** XS parses JSON by recursion, and a stack overflow restarts the chip. */
const MAX_DEPTH = 8;
/** A parsed value costs at least 16 bytes of heap, however short its text. */
export const MAX_VALUES = 400;
/** With its share of the objects and lists around it. */
const VALUE_BYTES = 24;

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Unlike `object[name]`, it makes no key. XS never frees one that it has made of a text in flash, such as an id. */
export function memberOf<T>(object: Readonly<Record<string, T>> | undefined, name: string): T | undefined {
  for (const key in object) if (key === name) return object[key];
  return undefined;
}

export function notUnicode(subject: string): Refusal {
  return new Refusal(`${subject}: not UTF-8 or UTF-16 text; save it as UTF-8`);
}

export function invalidJson(subject: string, line: number | undefined, cause?: string): Refusal {
  return new Refusal(
    `${subject}: not valid JSON${line ? ` (line ${line})` : ""}${cause ? `: ${cause}` : ""}`,
  );
}

/** Parses JSON from outside, as editors save it: UTF-8 or UTF-16, with or without a byte-order mark. */
export function parseJson(bytes: Uint8Array, subject: string, firstLine = 1): unknown {
  return parseJsonText(decodeJson(bytes, subject), subject, firstLine);
}

/** The first half of `parseJson`, after which the bytes can go. */
export function decodeJson(bytes: Uint8Array, subject: string): string {
  const littleEndian = bytes[0] === 0xff || (bytes[0] !== 0 && bytes[1] === 0);
  const utf16 = littleEndian || bytes[0] === 0xfe || bytes[0] === 0;
  const values = checkSize(bytes, subject, utf16 ? 2 : 1, utf16 && !littleEndian ? 1 : 0);
  needRoom(subject, values * VALUE_BYTES, bytes.length);
  const text = utf16 ? decodeUtf16(bytes, littleEndian) : decodeStrictly(bytes);
  if (text === undefined) throw notUnicode(subject);
  return text;
}

/** With no limit on its size. */
export function parseJsonText(text: string, subject: string, firstLine = 1): unknown {
  // XS copies a text even if there is nothing to trim.
  const trimmed = text.startsWith("{") && text.endsWith("}") ? text : text.trim();
  if (trimmed === "") throw new Refusal(`${subject}: empty; expected JSON`);
  if (typeof collectKeys === "function") collectKeys();
  try {
    return JSON.parse(trimmed);
  } catch (error) {
    const line = firstLine + lineBreaksIn(text.slice(0, text.indexOf(trimmed)));
    throw findSlip(trimmed, subject, line) ?? invalidJson(subject, lineOf(messageOf(error), trimmed, line));
  }
}

export function parseJsonObject(bytes: Uint8Array, subject: string): JsonObject {
  return asJsonObject(parseJson(bytes, subject), subject);
}

export function asJsonObject(value: unknown, subject: string): JsonObject {
  if (!isObject(value)) throw new Refusal(`${subject}: must be a JSON object`);
  return value;
}

function lineBreaksIn(text: string): number {
  let count = 0;
  for (const character of text) if (character === "\n") count++;
  return count;
}

/** Keeps only the place from an engine's message, since the rest may quote a secret. */
function lineOf(message: string, text: string, firstLine: number): number | undefined {
  const line = /^(\d+): /.exec(message);
  if (line) return firstLine - 1 + Number(line[1]);
  const offset = /at position (\d+)/.exec(message);
  return offset ? firstLine + lineBreaksIn(text.slice(0, Number(offset[1]))) : undefined;
}

function slipAt(character: string): string | undefined {
  if (character === "/" || character === "#") return "remove the comment";
  if (character === "`") return "remove the ``` lines";
  if ("'‘’“”„".includes(character)) return 'use straight double quotes (")';
  if (character > "~" && character.trim() === "") return "replace the no-break space with a plain one";
  const letter = character.toLowerCase();
  // These spell true, false, null and an exponent.
  if (letter >= "a" && letter <= "z" && !"truefalsnE".includes(character))
    return "only true, false and null go without quotes";
  return undefined;
}

/** The first of the usual slips that is outside quotes. */
function findSlip(text: string, subject: string, firstLine: number): Refusal | undefined {
  let line = firstLine;
  let commaLine = 0;
  let inString = false;
  let escaped = false;
  for (const character of text) {
    if (character === "\n") line++;
    else if (inString) {
      inString = escaped || character !== '"';
      escaped = !escaped && character === "\\";
    } else if (character > " ") {
      if (commaLine && "]}".includes(character))
        return invalidJson(subject, commaLine, "remove the last comma");
      const slip = slipAt(character);
      if (slip) return invalidJson(subject, line, slip);
      commaLine = character === "," ? line : 0;
      inString = character === '"';
    }
  }
  return undefined;
}

/** Returns the number of values. */
function checkSize(bytes: Uint8Array, subject: string, unitLength: number, lowByte: number): number {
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
  return values;
}

export function decodeUtf16(bytes: Uint8Array, littleEndian: boolean): string | undefined {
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
