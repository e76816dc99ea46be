import { Refusal } from "../../core/data/errors.js";
import { quote } from "../../core/data/text.js";
import { isoTime, type Calendar } from "../../core/time/calendar.js";

/** A larger number is in milliseconds. */
const MAX_EPOCH_SECONDS = 1e11;

/** Seconds or milliseconds since 1970, or ISO 8601, which is local time unless it says otherwise. */
export function parseTime(text: string, name: string, calendar: Calendar): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * (Number(text) < MAX_EPOCH_SECONDS ? 1000 : 1);
  const [, date, time = "00:00", fraction = "", zone, zoneMinutes = "00"] =
    /^(\d{4}-\d\d-\d\d)(?:[T +](\d\d:\d\d(?::\d\d(\.\d+)?)?) ?(Z|UTC|[+-]\d\d(?::?(\d\d))?)?)?$/.exec(
      text.toUpperCase(),
    ) ?? [];
  const midnight = Date.parse(`${date}T00:00Z`);
  const offset = zone && zone < "A" ? `${zone.slice(0, 3)}:${zoneMinutes}` : "Z";
  const ms = Date.parse(`${date}T${time.slice(0, 8)}${offset}`) + Math.round(1000 * Number(fraction));
  // Engines differ on 30 February.
  if (Number.isNaN(ms) || !isoTime(midnight).startsWith(date!))
    throw new Refusal(
      `${name}: must be seconds since 1970, or a time such as 2027-01-31T18:00, not ${quote(text)}`,
    );
  return zone ? ms : calendar.epochOf(ms);
}

/** The minute of the day, from 7, 7:30, 07.30, 07:30:00 or 7:30 pm. NaN if it is none. 24:00 is 1440. */
export function readTimeOfDay(text: string): number {
  const [, hours, minutes = 0, half] =
    /^(\d\d?)(?:[:.]([0-5]\d)(?::00)?)? ?([ap]m)?$/.exec(text.toLowerCase()) ?? [];
  const hour = Number(hours);
  const minute = (half ? (hour % 12) + (half === "pm" ? 12 : 0) : hour) * 60 + Number(minutes);
  return minute > 1440 || (half && hour > 12) ? NaN : minute;
}
