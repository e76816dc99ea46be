/** The bindings of wattlet-pins.c. */
import type { FlashPins } from "../../io.js";

export function holdPin(this: unknown, pin: number, held: boolean): void {
  return native("wattlet_hold_pin").call(this, pin, held);
}

export function releaseStalePins(this: unknown): void {
  return native("wattlet_release_stale_pins").call(this);
}

export function selectGpio(this: unknown, pin: number): void {
  return native("wattlet_select_gpio").call(this, pin);
}

function flashPin(this: unknown, signal: number): number {
  return native<number>("wattlet_flash_pin").call(this, signal);
}

/** In the order of esp_mspi_io_t: clock, data out, data in and select; then hold and write-protect. */
export function flashPins(): FlashPins {
  const pins = [0, 1, 2, 3, 4, 5].map((signal) => flashPin(signal));
  return { inUse: pins.slice(0, 4), wired: pins };
}
