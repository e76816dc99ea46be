import { encodeDataPoint, numberOf, TYPES, type DataPoint } from "../../../drivers/tuya/data-points.js";
import { concat, toHex } from "../../core/data/bytes.js";
import { decodeText } from "../../core/data/text.js";

const MAX_BYTES = 1024;
/** Of a longer value, only the start is kept. */
const MAX_VALUE_BYTES = 256;
const HEAD_BYTES = 4;

function lengthAt(packed: Uint8Array, at: number): number {
  return (packed[at + 2]! << 8) | packed[at + 3]!;
}

function endOf(packed: Uint8Array, at: number): number {
  return at + HEAD_BYTES + Math.min(lengthAt(packed, at), MAX_VALUE_BYTES);
}

/** The last value of each data point that the profile does not name, packed as on the wire. */
export class UnmappedPoints {
  /** When it is full, those that were reported longest ago go. It is replaced, never changed. */
  #packed: Uint8Array = new Uint8Array(0);

  note(point: DataPoint): void {
    let packed = this.#packed;
    let at = 0;
    while (at < packed.length && packed[at] !== point.id) at = endOf(packed, at);
    if (at < packed.length) packed = concat(packed.subarray(0, at), packed.subarray(endOf(packed, at)));
    const entry = encodeDataPoint(point).subarray(0, HEAD_BYTES + MAX_VALUE_BYTES);
    while (packed.length + entry.length > MAX_BYTES) packed = packed.subarray(endOf(packed, 0));
    this.#packed = concat(packed, entry);
  }

  /** The items of a JSON list. */
  *report(): Generator<string, void> {
    const packed = this.#packed;
    for (let at = 0; at < packed.length; at = endOf(packed, at)) {
      const id = packed[at]!;
      const type = TYPES[packed[at + 1]!]!;
      const bytes = packed.subarray(at + HEAD_BYTES, endOf(packed, at));
      const value =
        type === "raw" ? toHex(bytes) : type === "string" ? decodeText(bytes) : numberOf({ id, type, bytes });
      yield (at > 0 ? "," : "") + JSON.stringify({ dp: id, type, value, bytes: lengthAt(packed, at) });
    }
  }
}
