/** Between a data point's bytes and an entity's value. */
import { bytesOf, numberOf, type DataPoint, type DataPointType } from "../../../drivers/tuya/data-points.js";
import { fromHex, toHex } from "../../core/data/bytes.js";
import { decodeStrictly, encodeText } from "../../core/data/text.js";
import type { Scalar } from "../../core/entities/description.js";

/** Home Assistant takes no state of more than 255 characters. */
export const MAX_TEXT_BYTES = 254;

/** What a profile says of one data point. */
export interface Mapping {
  readonly dp: number;
  readonly type: DataPointType;
  readonly scale?: number;
  readonly offset?: number;
  readonly fahrenheit?: boolean;
  readonly names?: readonly string[];
  /** With this, the value is only some of the bytes. */
  readonly start?: number;
  readonly length?: number;
  readonly signed?: boolean;
  readonly endianness?: "big" | "little";
}

/** What can be true, in the entity's unit. */
export interface Range {
  readonly min?: number;
  readonly max?: number;
}

/** A part of the device that data points stand for. */
export interface MappedPart {
  readonly mappings: readonly (Mapping | undefined)[];
  /** Undefined if what the MCU sent cannot be true. */
  read(mapping: Mapping, point: DataPoint): Scalar | undefined;
  show(mapping: Mapping, value: Scalar): void;
}

export interface Writer {
  /** Throws a Refusal if no command can be carried out now. */
  check(): void;
  write(mapping: Mapping, value: Scalar): void;
}

export function endOf({ start, length = 1 }: Mapping): number {
  return start === undefined ? 0 : start + length;
}

/** Half a degree Celsius is less than one Fahrenheit, so each of the MCU's values can be asked for. */
export function stepOf({ scale = 1, fahrenheit }: Partial<Mapping>): number {
  return fahrenheit ? scale / 2 : scale;
}

function fromCode(code: number, { scale = 1, offset = 0, fahrenheit }: Partial<Mapping>): number {
  const value = code * scale + offset;
  if (fahrenheit) return Math.round((value - 32) / 0.018) / 100;
  return Number.isInteger(value) ? value : Math.round(value * 1e6) / 1e6;
}

export function toCode(value: number, { scale = 1, offset = 0, fahrenheit }: Partial<Mapping>): number {
  return Math.round(((fahrenheit ? value * 1.8 + 32 : value) - offset) / scale);
}

/** The number as it was sent. Undefined for a bool that is neither, and for a piece that is only padding. */
function codeOf(point: DataPoint, mapping: Mapping): number | undefined {
  const { start, length = 1, signed, endianness } = mapping;
  if (start === undefined) return point.type === "bool" && point.bytes[0]! > 1 ? undefined : numberOf(point);
  const bytes = point.bytes.slice(start, start + length);
  if (endianness === "little") bytes.reverse();
  const code = numberOf({ id: point.id, type: "raw", bytes });
  const count = 256 ** length;
  if (signed) return code < count / 2 ? code : code - count;
  return length > 1 && code === count - 1 ? undefined : code;
}

export function flagOf(point: DataPoint, mapping: Mapping, mask = -1): boolean | undefined {
  const code = codeOf(point, mapping);
  return code === undefined ? undefined : (code & mask) !== 0;
}

/** Raw bytes are hex. Text loses its padding; if it is too long it is cut, and ends in dots. */
function textOf({ type, bytes: sent }: DataPoint): string | undefined {
  const raw = type === "raw";
  const bytes = raw ? sent : sent.filter((byte) => byte !== 0 && byte !== 0xff);
  const limit = raw ? MAX_TEXT_BYTES / 2 : MAX_TEXT_BYTES;
  let end = bytes.length > limit ? limit - 3 : bytes.length;
  while (!raw && bytes[end]! >> 6 === 2) end--;
  const shown = bytes.subarray(0, end);
  const text = raw ? toHex(shown) : decodeStrictly(shown)?.trim();
  return text !== undefined && end < bytes.length ? `${text}...` : text;
}

/** Undefined if it cannot be true. A code without a name may be true, and is unknown. */
export function valueOf(point: DataPoint, mapping: Mapping, range: Range = {}): Scalar | undefined {
  const { type, start, names } = mapping;
  if (start === undefined && (type === "raw" || type === "string")) return textOf(point);
  const code = codeOf(point, mapping);
  if (code === undefined) return undefined;
  if (names) return names[code] ?? null;
  const least = toCode(range.min ?? -Infinity, mapping);
  const most = toCode(range.max ?? Infinity, mapping);
  if (code >= least && code <= most) return fromCode(code, mapping);
  // Many MCUs put a 16-bit number into the four bytes without extending its sign.
  const negative = code - 0x10000;
  const short = type === "value" && start === undefined && code >> 15 === 1;
  return short && negative >= least && negative <= most ? fromCode(negative, mapping) : undefined;
}

/** `value` has been checked. */
export function pointOf(mapping: Mapping, value: Scalar): DataPoint {
  const { dp: id, type, names } = mapping;
  if (type === "raw") return { id, type, bytes: fromHex(hexDigits(value as string)) };
  if (type === "string") return { id, type, bytes: encodeText(value as string) };
  if (typeof value === "boolean") return { id, type, bytes: bytesOf(type, Number(value)) };
  const number = names ? names.indexOf(value as string) : toCode(value as number, mapping);
  return { id, type, bytes: bytesOf(type, number) };
}

/** People put spaces or colons between bytes. */
export function hexDigits(text: string): string {
  return text.replaceAll(" ", "").replaceAll(":", "");
}
