/** The bindings of wattlet-infrared.c. */

export function infraredOpen(this: unknown, pin: number): void {
  return native("wattlet_infrared_open").call(this, pin);
}

export function infraredClose(this: unknown): void {
  return native("wattlet_infrared_close").call(this);
}

export function infraredWrite(this: unknown, timings: Uint8Array, carrierHz: number): void {
  return native("wattlet_infrared_write").call(this, timings, carrierHz);
}
