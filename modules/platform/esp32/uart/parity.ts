/** Bit n is 1 if n has an odd number of ones. */
const ODD_NIBBLES = 0x6996;

/** Takes 7-bit bytes that were read with their parity bit as bit 7. Leaves the data, or 0 where the parity is wrong. */
export function stripParity(bytes: Uint8Array, parity: "even" | "odd"): void {
  const wanted = parity === "odd" ? 1 : 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]!;
    const odd = (ODD_NIBBLES >> ((byte ^ (byte >> 4)) & 0xf)) & 1;
    bytes[at] = odd === wanted ? byte & 0x7f : 0;
  }
}
