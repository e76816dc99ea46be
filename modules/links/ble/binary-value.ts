/** Typed values as bytes, for formats that a profile describes. */
import { fromHex, toHex } from "../../core/data/bytes.js";
import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import { decodeUtf16 } from "../../core/data/json.js";
import { parseBoolean, parseNumber, type NumberRange } from "../../core/data/schema.js";
import { decodeStrictly, encodeText, quote } from "../../core/data/text.js";
import type { Scalar } from "../../core/entities/description.js";

const TEXT_TYPES = frozen(["string", "latin1", "utf16", "bytes"]);
const INTEGER_TYPES = frozen(["uint8", "uint16", "uint32", "uint64", "int8", "int16", "int32", "int64"]);
export const BINARY_TYPES = frozen([...TEXT_TYPES, "boolean", ...INTEGER_TYPES, "float", "double"]);
export const MAX_VALUE_BYTES = 128;

export interface BinaryFormat {
  readonly type: (typeof BINARY_TYPES)[number];
  readonly endianness?: "little" | "big";
}

export function isText({ type }: BinaryFormat): boolean {
  return (TEXT_TYPES as readonly string[]).includes(type);
}

/** For the types that are not text. */
export function sizeOf({ type }: BinaryFormat): number {
  if (type === "boolean") return 1;
  return type === "float" ? 4 : type === "double" ? 8 : Number(type.slice(type.indexOf("t") + 1)) / 8;
}

/** 64-bit integers stop at 2^53, as JSON's numbers do. */
export function rangeOf(format: BinaryFormat): NumberRange {
  const { type } = format;
  if (type === "float" || type === "double") return { min: -3.4e38, max: 3.4e38 };
  const signed = type.startsWith("int");
  const count = 2 ** (8 * sizeOf(format) - (signed ? 1 : 0));
  const max = Math.min(count - 1, Number.MAX_SAFE_INTEGER);
  return { min: signed ? -Math.min(count, Number.MAX_SAFE_INTEGER) : 0, max, integer: true };
}

/** Throws a Refusal that names `path` if the value does not fit. */
export function toBinary(format: BinaryFormat, value: unknown, path: string): Uint8Array {
  const { type } = format;
  if (type === "boolean") return Uint8Array.of(Number(parseBoolean(value, path)));
  if (isText(format)) {
    const bytes = textToBinary(format, String(value), path);
    if (bytes.length > MAX_VALUE_BYTES) throw new Refusal(`${path}: longer than ${MAX_VALUE_BYTES} bytes`);
    return bytes;
  }
  let number = parseNumber(rangeOf(format), typeof value === "boolean" ? Number(value) : value, path);
  const bytes = new Uint8Array(sizeOf(format));
  if (type === "float") new DataView(bytes.buffer).setFloat32(0, number, true);
  else if (type === "double") new DataView(bytes.buffer).setFloat64(0, number, true);
  else for (let at = 0; at < bytes.length; at++, number = Math.floor(number / 256)) bytes[at] = number % 256;
  return format.endianness === "big" ? bytes.reverse() : bytes;
}

/** Undefined if the bytes are not such a value. */
export function fromBinary(format: BinaryFormat, given: Uint8Array): Scalar | undefined {
  const { type } = format;
  if (isText(format)) return given.length > MAX_VALUE_BYTES ? undefined : textFromBinary(format, given);
  if (given.length !== sizeOf(format)) return undefined;
  if (type === "boolean") return given[0]! > 1 ? undefined : given[0] === 1;
  const bytes = Uint8Array.from(given);
  if (format.endianness === "big") bytes.reverse();
  const view = new DataView(bytes.buffer);
  let number: number;
  if (type === "float") number = Number(view.getFloat32(0, true).toPrecision(7));
  else if (type === "double") number = view.getFloat64(0, true);
  else {
    let at = bytes.length - 1;
    number = type.startsWith("int") ? view.getInt8(at) : bytes[at]!;
    while (at-- > 0) number = number * 256 + bytes[at]!;
    if (!Number.isSafeInteger(number)) return undefined;
  }
  return Number.isFinite(number) ? number : undefined;
}

function textToBinary({ type, endianness }: BinaryFormat, text: string, path: string): Uint8Array {
  if (type === "string") return encodeText(text);
  if (type === "bytes") return parseHex(text, path);
  const view = new DataView(new ArrayBuffer(4 * text.length));
  let length = 0;
  const add = (unit: number): void => {
    view.setUint16(length, unit, endianness !== "big");
    length += 2;
  };
  // On the chip, a text is made of characters, not of UTF-16's units.
  for (const character of text) {
    const code = character.codePointAt(0)!;
    if (type === "utf16") {
      if (code > 0xffff) add(0xd7c0 + (code >> 10));
      add(code > 0xffff ? 0xdc00 + (code & 0x3ff) : code);
    } else if (code < 256) view.setUint8(length++, code);
    else throw new Refusal(`${path}: Latin-1 has no ${quote(character)}`);
  }
  return new Uint8Array(view.buffer.slice(0, length));
}

function textFromBinary({ type, endianness }: BinaryFormat, bytes: Uint8Array): string | undefined {
  if (type === "string") return decodeStrictly(bytes);
  if (type === "bytes") return toHex(bytes);
  if (type === "latin1") return bytes.reduce((text, byte) => text + String.fromCharCode(byte), "");
  return decodeUtf16(bytes, endianness !== "big");
}

export function parseHex(text: string, path: string): Uint8Array {
  const hex = text.replace(/0x|[\s:,.-]/gi, "");
  if (hex.length % 2 === 0 && !/[^\da-f]/i.test(hex)) return fromHex(hex);
  throw new Refusal(`${path}: must be pairs of hex digits, not ${quote(text)}`);
}
