type Crc32 = (bytes: Uint8Array, start: number, end: number) => number;

function crc32For(polynomial: number): Crc32 {
  // Never written again, so it may be in flash, where a plain array would take four times the room.
  const table = new Int32Array(256).map((_, remainder) => {
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? polynomial : 0);
    return remainder;
  });
  return (bytes, start, end) => {
    let crc = -1;
    for (let at = start; at < end; at++) crc = table[(crc ^ bytes[at]!) & 0xff]! ^ (crc >>> 8);
    return ~crc;
  };
}

/** CRC-32/ISO-HDLC as a signed integer, which XS keeps out of floating point. */
export const crc32 = /* @__PURE__ */ crc32For(0xedb88320);
