const BILLION = 1e9;

/** What SML and DLMS share: elements whose data is text, or an integer with its high byte first. */
export class ValueCursor {
  readonly bytes: Uint8Array;
  /** Of the next element, and so the end of the data of the last. */
  at = 0;
  /** Of the last element: its count of data bytes or of items. */
  length = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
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
