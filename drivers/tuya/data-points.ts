/** A data point is its id, its type, a big-endian length and the value. */

/** In the order of their codes. */
export const TYPES = Object.freeze(["raw", "bool", "value", "string", "enum", "bitmap"] as const);

export type DataPointType = (typeof TYPES)[number];

export interface DataPoint {
  readonly id: number;
  readonly type: DataPointType;
  readonly bytes: Uint8Array;
}

function fits(type: DataPointType, length: number): boolean {
  if (type === "bool" || type === "enum") return length === 1;
  if (type === "bitmap") return length === 1 || length === 2 || length === 4;
  return type !== "value" || length === 4;
}

function endOf(data: Uint8Array, at: number): number {
  return at + 4 + ((data[at + 2]! << 8) | data[at + 3]!);
}

/**
 * Passes on each well-formed data point of a report, and returns whether all were. If the lengths do not add up
 * it passes on none, since any of them may be the wrong one. Zeros at the end are padding.
 */
export function readDataPoints(data: Uint8Array, onPoint: (point: DataPoint) => void): boolean {
  let used = 0;
  while (data[used]) used = endOf(data, used);
  if (used > data.length || data.subarray(used).filter((byte) => byte !== 0).length > 0) return false;
  let sound = true;
  for (let at = 0; at < used; at = endOf(data, at)) {
    const type = TYPES[data[at + 1]!];
    const bytes = data.subarray(at + 4, endOf(data, at));
    if (type && fits(type, bytes.length)) onPoint({ id: data[at]!, type, bytes });
    else sound = false;
  }
  return sound;
}

export function encodeDataPoint({ id, type, bytes }: DataPoint): Uint8Array {
  const data = new Uint8Array(4 + bytes.length);
  data.set([id, TYPES.indexOf(type), bytes.length >> 8, bytes.length]);
  data.set(bytes, 4);
  return data;
}

/** Only the type `value` has a sign. */
export function numberOf({ type, bytes }: DataPoint): number {
  let number = 0;
  for (let at = 0; at < bytes.length; at++) number = (number << 8) | bytes[at]!;
  return type === "value" ? number : number >>> 0;
}

export function bytesOf(type: DataPointType, number: number): Uint8Array {
  return new Uint8Array(type === "value" ? [number >> 24, number >> 16, number >> 8, number] : [number]);
}
