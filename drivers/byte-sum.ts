/** The low byte of the sum of the bytes from `from` up to `to`. */
export function sumOf(bytes: Uint8Array, from: number, to: number): number {
  let sum = 0;
  while (from < to) sum += bytes[from++]!;
  return sum & 0xff;
}
