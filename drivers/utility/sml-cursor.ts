/** SML's type-length-value encoding. Past the end of the bytes, every element is empty. */

const OCTETS = 0x00;
export const BOOLEAN = 0x40;
export const SIGNED = 0x50;
export const UNSIGNED = 0x60;
export const LIST = 0x70;
const MORE = 0x80;
const BILLION = 1e9;

export class SmlCursor {
  readonly bytes: Uint8Array;
  /** Of the next element, and so the end of the data of the last. */
  at = 0;
  /** Of the last element: its type, and its count of data bytes or of items. */
  type = OCTETS;
  length = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  /** Steps over a plain element, or into a list. Returns the count of items, 0 if it is not a list. */
  next(): number {
    const bytes = this.bytes;
    const start = this.at;
    let at = start;
    let byte = bytes[at++]!;
    let length = byte & 0x0f;
    const type = (this.type = byte & LIST);
    while (byte & MORE) length = ((length << 4) | ((byte = bytes[at++]!) & 0x0f)) & 0xffff;
    if (type === LIST) {
      this.at = at;
      return (this.length = length);
    }
    // The length counts its own bytes, but for the 0 that ends a message.
    length += start - at;
    this.at = at + (this.length = length > 0 ? length : 0);
    return 0;
  }

  isOctets(length: number): boolean {
    return this.type === OCTETS && this.length === length;
  }

  /** Steps over whole elements. Lists nest to any depth without recursion. */
  skip(count: number): void {
    const { bytes } = this;
    for (; count > 0 && this.at < bytes.length; count--) {
      const byte = bytes[this.at]!;
      // A plain element with a length of one byte.
      if (byte < LIST) this.at += byte & 0x0f || 1;
      else count += this.next();
    }
  }

  /** Steps over one element, and returns it if it is an integer, else 0. */
  nextInteger(): number {
    const items = this.next();
    if (items > 0) this.skip(items);
    return this.type >= SIGNED && items === 0 ? this.integer(this.type === SIGNED) : 0;
  }

  /** The last element, of any width. Exact only if it is a safe integer. */
  integer(signed: boolean): number {
    const { bytes, at: end } = this;
    let at = end - this.length;
    let value = signed && at < end && bytes[at]! > 0x7f ? -1 : 0;
    while (at < end) value = value * 256 + bytes[at++]!;
    return value;
  }

  /** The last element, of up to eight bytes, in decimal digits, exactly. */
  digits(signed: boolean): string {
    const value = this.integer(signed);
    if (Number.isSafeInteger(value)) return `${value}`;
    // In two halves, as BigInt costs 7 KB of flash. A negative number's magnitude is its inverse plus one.
    const negative = value < 0;
    let billions = 0;
    let units = 0;
    for (let at = this.at - this.length; at < this.at; at++) {
      units = units * 256 + (negative ? 0xff - this.bytes[at]! : this.bytes[at]!);
      if (negative && at === this.at - 1) units++;
      billions = billions * 256 + Math.floor(units / BILLION);
      units %= BILLION;
    }
    return `${negative ? "-" : ""}${billions}${`${units}`.padStart(9, "0")}`;
  }

  hex(): string {
    const { bytes, at: end } = this;
    let hex = "";
    for (let at = end - this.length; at < end; at++) hex += bytes[at]!.toString(16).padStart(2, "0");
    return hex;
  }
}
