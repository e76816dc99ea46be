/** A record is a data point's id, its type, one byte of length, and the value. */
import { TYPES, type DataPoint, type DataPointType } from "../../../drivers/tuya/data-points.js";
import { Refusal } from "../../core/data/errors.js";

const HEAD_BYTES = 3;
export const MAX_VALUE_BYTES = 255;
/** See `BondedService.write`. */
const WRONG_LENGTH = 411;
const MAX_WRITE_BYTES = HEAD_BYTES + MAX_VALUE_BYTES;

/** Undefined for any length. */
function lengthsOf(type: DataPointType): number[] | undefined {
  if (type === "raw" || type === "string") return undefined;
  return type === "bitmap" ? [1, 2, 4] : [type === "value" ? 4 : 1];
}

export function endOf(records: Uint8Array, at: number): number {
  return at + HEAD_BYTES + (records[at + 2] ?? 0);
}

export function encodeRecord({ id, type, bytes }: DataPoint): Uint8Array {
  const record = new Uint8Array(HEAD_BYTES + bytes.length);
  record.set([id, TYPES.indexOf(type), bytes.length]);
  record.set(bytes, HEAD_BYTES);
  return record;
}

/** Throws a Refusal unless all of it is well formed. */
export function parseRecords(records: Uint8Array): DataPoint[] {
  if (records.length === 0 || records.length > MAX_WRITE_BYTES)
    throw new Refusal(`data points: a write has ${HEAD_BYTES} to ${MAX_WRITE_BYTES} bytes`, WRONG_LENGTH);
  const points: DataPoint[] = [];
  for (let at = 0; at < records.length; at = endOf(records, at)) {
    const id = records[at]!;
    const name = `data point ${id}`;
    if (endOf(records, at) > records.length) throw new Refusal(`${name}: is cut short`, WRONG_LENGTH);
    const type = TYPES[records[at + 1]!];
    if (!type) throw new Refusal(`${name}: there is no type ${records[at + 1]}`);
    const bytes = records.subarray(at + HEAD_BYTES, endOf(records, at));
    const lengths = lengthsOf(type);
    if (lengths && !lengths.includes(bytes.length))
      throw new Refusal(`${name}: the type ${type} has a length of ${lengths.join(" or ")}`, WRONG_LENGTH);
    if (points.some((other) => other.id === id)) throw new Refusal(`${name}: is given twice`);
    points.push({ id, type, bytes });
  }
  return points;
}
