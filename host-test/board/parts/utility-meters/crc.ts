/** A reflected CRC-16, bit by bit. */
export function reflectedCrc(bytes: ArrayLike<number>, polynomial: number, initial: number): number {
  let crc = initial;
  for (let at = 0; at < bytes.length; at++) {
    crc ^= bytes[at]!;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (-(crc & 1) & polynomial);
  }
  return crc;
}
