/** Between a data point's bytes and an entity's value. */
import { bytesOf, numberOf, type DataPoint, type DataPointType } from "../../../drivers/tuya/data-points.js";
import { fromHex, toHex } from "../../core/data/bytes.js";
import { decodeText, encodeText } from "../../core/data/text.js";
import type { Scalar } from "../../core/entities/description.js";

/** Home Assistant takes no state of more than 255 characters. */
export const MAX_TEXT_BYTES = 254;

/** What a profile says of one data point. */
export interface Mapping {
  readonly dp: number;
  readonly type: DataPointType;
  readonly scale?: number;
  readonly names?: readonly string[];
}

/** A part of the device that data points stand for. */
export interface MappedPart {
  /** Returns whether the data point is one of its own. */
  take(point: DataPoint): boolean;
  /** The MCU has fallen silent. */
  forget?(): void;
}

export interface Writer {
  /** Throws a Refusal if no command can be carried out now. */
  check(): void;
  write(mapping: Mapping, value: Scalar): void;
}

export function matches(mapping: Mapping | undefined, { id, type }: DataPoint): mapping is Mapping {
  return mapping?.dp === id && mapping.type === type;
}

/** Raw bytes are hex. Text that is too long is cut, and ends in dots. A code without a name is unknown. */
export function valueOf(point: DataPoint, { scale = 1, names }: Partial<Mapping>): Scalar {
  const { type, bytes } = point;
  if (type === "raw" || type === "string") {
    const limit = type === "raw" ? MAX_TEXT_BYTES / 2 : MAX_TEXT_BYTES;
    const shown = bytes.length > limit ? bytes.subarray(0, limit - 3) : bytes;
    const text = type === "raw" ? toHex(shown) : decodeText(shown.filter((byte) => byte !== 0));
    return shown === bytes ? text : `${text}...`;
  }
  const number = numberOf(point);
  if (names) return names[number] ?? null;
  return scale === 1 ? number : Math.round(number * scale * 1e6) / 1e6;
}

/** `value` has been checked. */
export function pointOf({ dp: id, type, scale = 1, names }: Mapping, value: Scalar): DataPoint {
  if (type === "raw") return { id, type, bytes: fromHex(hexDigits(value as string)) };
  if (type === "string") return { id, type, bytes: encodeText(value as string) };
  if (typeof value === "boolean") return { id, type, bytes: bytesOf(type, Number(value)) };
  const number = names ? names.indexOf(value as string) : Math.round((value as number) / scale);
  return { id, type, bytes: bytesOf(type, number) };
}

/** People put spaces or colons between bytes. */
export function hexDigits(text: string): string {
  return text.replaceAll(" ", "").replaceAll(":", "");
}
