/** The device's local time, not the browser's, so that days turn when `energy_today` does. */
import { offsetAt, type TimeZone } from "../../../modules/core/time/time-zone.js";

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;

export const CLOCK: Intl.DateTimeFormatOptions = { hour: "numeric", minute: "2-digit" };

/** Its UTC fields read as the wall clock. */
export function wallClock(zone: TimeZone, epochMs: number): Date {
  return new Date(epochMs + offsetAt(zone, epochMs));
}

/** When a local day begins. The month and the day may overflow, as in `Date.UTC`. */
export function midnight(zone: TimeZone, year: number, month: number, day: number): number {
  const wall = Date.UTC(year, month, day);
  const guess = wall - offsetAt(zone, wall - zone.standard);
  // Where summer time skips midnight, the day begins an hour later.
  return wallClock(zone, guess).getTime() < wall ? wall - zone.standard : guess;
}

export function formatTime(zone: TimeZone, epochMs: number, options: Intl.DateTimeFormatOptions): string {
  return wallClock(zone, epochMs).toLocaleString(undefined, { ...options, timeZone: "UTC" });
}
