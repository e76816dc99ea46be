/** The bindings of wattlet-system.c. */

export function delayMicroseconds(this: unknown, microseconds: number): void {
  return native("wattlet_delay_microseconds").call(this, microseconds);
}

export function fillRandom(this: unknown, bytes: Uint8Array): void {
  return native("wattlet_fill_random").call(this, bytes);
}

export function freeHeap(this: unknown): number {
  return native<number>("wattlet_free_heap").call(this);
}

export function readMac(this: unknown): string {
  return native<string>("wattlet_read_mac").call(this);
}

export function restart(this: unknown): void {
  return native("wattlet_restart").call(this);
}
