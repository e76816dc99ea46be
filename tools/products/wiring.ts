/** Shorthands for the sheets' boards. */
import type { JsonObject } from "../../modules/core/data/json.js";

export function pins(...numbers: number[]): JsonObject[] {
  return numbers.map((pin) => ({ pin }));
}

export function activeLow(pin: number): JsonObject {
  return { pin, inverted: true };
}

export function led(pin: number): JsonObject {
  return { single: { pin } };
}

export function lowLed(pin: number): JsonObject {
  return { single: activeLow(pin) };
}

/** A relay, and the active-low LED that shows it. */
export function lit(pin: number, ledPin: number): JsonObject {
  return { pin, led: activeLow(ledPin) };
}

/** Inputs or buttons that the board itself pulls low, and that are on when high. */
export function activeHigh(...numbers: number[]): JsonObject[] {
  return numbers.map((pin) => ({ pin, inverted: false, pull: false }));
}

/** Pins 0 and up of an expander, and on through the next ones, `each` to a chip. */
export function onExpanders(first: number, count: number, more: JsonObject = {}, each = 8): JsonObject[] {
  return Array.from({ length: count }, (_, index) => ({
    pin: index % each,
    expander: first + Math.floor(index / each),
    ...more,
  }));
}

/** For a board whose divider no source gives: what Tasmota reads before it is calibrated. */
export const UNKNOWN_DIVIDER = 2026;
export const CALIBRATE =
  "No source says how its meter is scaled, so calibrate it before you trust a reading.";

/** A button for each relay. A profile has at most four `buttons`, so the others are inputs. */
export function relayButtons(...numbers: number[]): JsonObject {
  const inputs = numbers.map((pin, index) => ({ pin, relay: index + 1, mode: "button" })).slice(4);
  return { buttons: pins(...numbers.slice(0, 4)), ...(inputs.length > 0 && { inputs }) };
}
