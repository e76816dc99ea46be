/** Stands in for the SDK's `rng`, from which TLS makes its keys. That one is RC4, seeded once. */

function fill(this: unknown, bytes: ArrayBuffer): void {
  return native("wattlet_fill_random").call(this, bytes);
}

export default Object.freeze({
  get(byteLength: number): ArrayBuffer {
    const bytes = new ArrayBuffer(byteLength);
    fill(bytes);
    return bytes;
  },
});
