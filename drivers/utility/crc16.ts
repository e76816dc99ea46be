/** Reflected CRC-16s, two bytes at a step. */

/** `bytes` must start at an even offset in their buffer. `initial` is the register before the first of them. */
type Crc16 = (bytes: Uint8Array, initial: number) => number;

/** Never written again, so it may be in flash, where a plain array would take eight times the room. */
function remaindersAfter(bits: number, polynomial: number): Uint16Array {
  return new Uint16Array(256).map((_, remainder) => {
    for (let bit = 0; bit < bits; bit++) remainder = (remainder >> 1) ^ (remainder & 1 ? polynomial : 0);
    return remainder;
  });
}

function crc16For(polynomial: number): Crc16 {
  const last = remaindersAfter(8, polynomial);
  const lastButOne = remaindersAfter(16, polynomial);
  return (bytes, crc) => {
    const count = bytes.length >> 1;
    // Every target is little-endian.
    const words = new Uint16Array(bytes.buffer, bytes.byteOffset, count);
    for (let at = 0; at < count; at++) {
      crc ^= words[at]!;
      crc = lastButOne[crc & 0xff]! ^ last[crc >> 8]!;
    }
    return bytes.length & 1 ? last[(crc ^ bytes[2 * count]!) & 0xff]! ^ (crc >> 8) : crc;
  };
}

export const crc16Arc = /* @__PURE__ */ crc16For(0xa001);
/** Both X-25 and KERMIT. */
export const crc16Ccitt = /* @__PURE__ */ crc16For(0x8408);
