/** The bindings of wattlet-pulse.c. */

/** Returns the input's slot. */
export function pulseOpen(this: unknown, pin: number): number {
  return native<number>("wattlet_pulse_open").call(this, pin);
}

export function pulseClose(this: unknown, slot: number): void {
  return native("wattlet_pulse_close").call(this, slot);
}

export function pulseRead(this: unknown, slot: number, into: ArrayBufferLike, byteOffset: number): void {
  return native("wattlet_pulse_read").call(this, slot, into, byteOffset);
}
