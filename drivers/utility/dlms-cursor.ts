/** DLMS's A-XDR encoding: a tag, a length where the tag does not fix one, and the data. */
import { ValueCursor } from "./value-cursor.js";

const ARRAY = 1;
const STRUCTURE = 2;
const BIT_STRING = 4;
const OCTETS = 9;
const DATE_TIME_BYTES = 12;

/** A letter for each tag: n unsigned, i signed, s string, t date and time, l list, x of no use here, - unknown. */
const KINDS = "xllnxin--ss-sx-iinn-innxxtxx";
/** And its bytes as a hex digit, or + if a length follows. */
const SIZES = "0++1+44--++-+1-1212-88148c54";

export class DlmsCursor extends ValueCursor {
  /** Of the last element, as in KINDS. */
  kind = "";
  #tag = 0;

  /** Steps over a plain element, or into a list. Returns the count of items, 0 if it is not a list. */
  next(): number {
    const { bytes } = this;
    const tag = (this.#tag = bytes[this.at++] ?? 0xff);
    const size = SIZES[tag] ?? "-";
    this.kind = KINDS[tag] ?? "-";
    // Nothing after an unknown tag can be found.
    let length = size === "+" ? this.nextLength() : size === "-" ? Infinity : parseInt(size, 16);
    if (tag === ARRAY || tag === STRUCTURE) return length;
    if (tag === BIT_STRING) length = Math.ceil(length / 8);
    // No text starts with the high byte of a year.
    if (tag === OCTETS && length === DATE_TIME_BYTES && bytes[this.at]! <= 8) this.kind = "t";
    this.at += this.length = length;
    return 0;
  }

  /** Steps over whole elements. */
  skip(count: number): void {
    for (; count > 0 && this.at < this.bytes.length; count--) count += this.next();
  }

  /** The last element is an OBIS code of a present value. */
  isCode(): boolean {
    return this.#tag === OCTETS && this.kind === "s" && this.length === 6 && this.bytes[this.at - 1] === 0xff;
  }

  /** The next element is a structure of a scaler and a unit. */
  isAtScaler(): boolean {
    const { bytes, at } = this;
    return bytes[at] === STRUCTURE && bytes[at + 1] === 2 && bytes[at + 2] === 15 && bytes[at + 4] === 22;
  }

  /** The last element, as DSMR writes a time, but with no season. */
  time(): string {
    const { bytes } = this;
    const at = this.at - DATE_TIME_BYTES;
    const year = ((bytes[at]! << 8) | bytes[at + 1]!) % 100;
    // The day of the week is left out.
    const parts = [year, bytes[at + 2], bytes[at + 3], bytes[at + 5], bytes[at + 6], bytes[at + 7]];
    return parts.map((part) => `${part}`.padStart(2, "0")).join("");
  }

  private nextLength(): number {
    const { bytes } = this;
    const first = bytes[this.at++] ?? Infinity;
    if (first < 0x80) return first;
    if (first > 0x82) return Infinity;
    this.at += this.length = first - 0x80;
    return this.at > bytes.length ? Infinity : this.integer(false);
  }
}
