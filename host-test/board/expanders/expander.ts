import type { Pins } from "../pins.js";

/** A chip with pins of its own. */
export interface ExpanderEmulator {
  readonly outputs: Pins;
  /** The same pads, but for shift registers. */
  readonly inputs: Pins;
  /** It takes no notice of the bus, and keeps its outputs. */
  silent: boolean;
  /** As when its supply has been away. */
  reset(): void;
  /** If that differs for the whole board. */
  losePower?(): void;
}

export function wordOf(pins: Pins, count: number): number {
  let word = 0;
  for (let pin = 0; pin < count; pin++) if (pins.level(pin)) word |= 1 << pin;
  return word >>> 0;
}
