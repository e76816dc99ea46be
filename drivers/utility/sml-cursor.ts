/** SML's type-length-value encoding. Past the end of the bytes, every element is empty. */
import { ValueCursor } from "./value-cursor.js";

const OCTETS = 0x00;
export const BOOLEAN = 0x40;
export const SIGNED = 0x50;
export const UNSIGNED = 0x60;
export const LIST = 0x70;
const MORE = 0x80;

export class SmlCursor extends ValueCursor {
  /** Of the last element. */
  type = OCTETS;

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
}
