/** POSIX time zones, such as CET-1CEST,M3.5.0,M10.5.0/3. */
import { Refusal } from "../data/errors.js";

export const DAY_MS = 86_400_000;

const NAME = "(?:[a-z]{3,}|<[a-z\\d+-]{3,}>)";
const TIME = "([+-]?\\d{1,3}(?::[0-5]\\d){0,2})";
const RULE = `,(M(?:1[0-2]|[1-9])\\.[1-5]\\.[0-6]|J?\\d{1,3})(?:/${TIME})?`;
const ZONE = `^${NAME}${TIME}(?:${NAME}${TIME}?${RULE}${RULE})?$`;

interface Rule {
  readonly date: string;
  /** After local midnight, by the time that is in force until then. */
  readonly ms: number;
}

export interface TimeZone {
  /** Milliseconds ahead of UTC. */
  readonly standard: number;
  readonly daylight?: { readonly offset: number; readonly start: Rule; readonly end: Rule };
}

function msOf(time: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = time.split(":").map((part) => Math.abs(Number(part)));
  return (time.startsWith("-") ? -1000 : 1000) * (hours * 3600 + minutes * 60 + seconds);
}

function causeOf(text: string): string {
  if (!/\d/.test(text)) return "the device has no list of zones' names";
  return /^[^,]*\d[a-z<][^,]*$/i.test(text) ? "the dates of summer time are missing" : "not a time zone";
}

export function parseTimeZone(text: string, path: string): TimeZone {
  const parts = new RegExp(ZONE, "i").exec(/^(utc|gmt|)$/i.test(text) ? "UTC0" : text.replaceAll(" ", ""));
  const [, behind = "99", daylightBehind, startDate, startTime = "2", endDate, endTime = "2"] = parts ?? [];
  const standard = 0 - msOf(behind);
  const offset = daylightBehind === undefined ? standard + 3_600_000 : 0 - msOf(daylightBehind);
  if (Math.max(Math.abs(standard), Math.abs(offset)) > DAY_MS)
    throw new Refusal(
      `${path}: ${causeOf(text)}; type a POSIX zone such as CET-1CEST,M3.5.0,M10.5.0/3, or an offset such as +01:00`,
    );
  if (startDate === undefined || endDate === undefined) return { standard };
  const start = { date: startDate.toUpperCase(), ms: msOf(startTime) };
  return { standard, daylight: { offset, start, end: { date: endDate.toUpperCase(), ms: msOf(endTime) } } };
}

/** The local midnight of a rule's day, as if local time were UTC. */
function dayOf(date: string, year: number): number {
  if (date.startsWith("M")) {
    const [month = 1, week = 1, weekday = 0] = date.slice(1).split(".").map(Number);
    const first = new Date(Date.UTC(year, month - 1, 1));
    const day = Date.UTC(year, month - 1, 1 + ((weekday - first.getUTCDay() + 7) % 7) + 7 * (week - 1));
    return day < Date.UTC(year, month, 1) ? day : day - 7 * DAY_MS;
  }
  if (!date.startsWith("J")) return Date.UTC(year, 0, 1 + Number(date));
  // J days never count 29 February, so J60 is always 1 March.
  const day = Number(date.slice(1));
  return day < 60 ? Date.UTC(year, 0, day) : Date.UTC(year, 2, day - 59);
}

/** Milliseconds ahead of UTC at that moment. */
export function offsetAt({ standard, daylight }: TimeZone, epochMs: number): number {
  if (!daylight) return standard;
  const year = new Date(epochMs + standard).getUTCFullYear();
  const start = dayOf(daylight.start.date, year) + daylight.start.ms - standard;
  const end = dayOf(daylight.end.date, year) + daylight.end.ms - daylight.offset;
  const inDaylight = start < end ? epochMs >= start && epochMs < end : epochMs >= start || epochMs < end;
  return inDaylight ? daylight.offset : standard;
}
