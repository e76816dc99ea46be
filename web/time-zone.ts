/** Turns time zones as browsers and people know them into the POSIX form that the device reads. */
import type { Info } from "./device/types.js";

const MINUTE_MS = 60_000;
const DAY_MS = 1440 * MINUTE_MS;

/** Minutes east of UTC. */
type OffsetAt = (epochMs: number) => number;

/** Throws for a name that the browser does not know. Without one it is the browser's own zone. */
function offsetsOf(timeZone: string | undefined): OffsetAt {
  if (!timeZone) return (epochMs) => -new Date(epochMs).getTimezoneOffset();
  const format = new Intl.DateTimeFormat("en-US", {
    timeZone,
    hourCycle: "h23",
    dateStyle: "medium",
    timeStyle: "medium",
  });
  return (epochMs) =>
    Math.round((Date.parse(`${format.format(epochMs).replace(" at", "")} UTC`) - epochMs) / MINUTE_MS);
}

/** The instants of `year` at which the offset changes. */
function transitionsIn(year: number, offsetAt: OffsetAt): number[] {
  const transitions: number[] = [];
  for (let day = Date.UTC(year, 0); day < Date.UTC(year + 1, 0); day += DAY_MS) {
    if (offsetAt(day) === offsetAt(day + DAY_MS)) continue;
    let instant = day;
    while (offsetAt(instant) === offsetAt(day)) instant += MINUTE_MS;
    transitions.push(instant);
  }
  return transitions;
}

function twoDigits(value: number): string {
  return String(value).padStart(2, "0");
}

function hoursAndMinutes(minutes: number): string {
  const size = Math.abs(minutes);
  return `${minutes < 0 ? "-" : ""}${Math.floor(size / 60)}${size % 60 ? `:${twoDigits(size % 60)}` : ""}`;
}

/** Browsers know no abbreviations, so the name is the offset, as tzdata has it for such zones. */
function nameOf(offset: number): string {
  const size = Math.abs(offset);
  return `<${offset < 0 ? "-" : "+"}${twoDigits(Math.floor(size / 60))}${size % 60 ? twoDigits(size % 60) : ""}>`;
}

/** POSIX counts west of Greenwich as positive. */
function fixed(offset: number): string {
  return nameOf(offset) + hoursAndMinutes(-offset);
}

/** Month, week (5 is the last), weekday and time, by the wall clock before the change. */
function ruleOf(instant: number, offsetAt: OffsetAt): string {
  const wall = new Date(instant + offsetAt(instant - 1) * MINUTE_MS);
  const isLastWeek = new Date(wall.getTime() + 7 * DAY_MS).getUTCMonth() !== wall.getUTCMonth();
  const week = isLastWeek ? 5 : Math.ceil(wall.getUTCDate() / 7);
  const time = hoursAndMinutes(wall.getUTCHours() * 60 + wall.getUTCMinutes());
  return `M${wall.getUTCMonth() + 1}.${week}.${wall.getUTCDay()}${time === "2" ? "" : `/${time}`}`;
}

/** Exact for the year of `now`, and for later ones where clocks change on the nth or last weekday of a month. */
export function posixTimeZone(now = new Date(), name?: string): string {
  const offsetAt = offsetsOf(name);
  const transitions = transitionsIn(now.getUTCFullYear(), offsetAt);
  if (transitions.length !== 2) return fixed(offsetAt(now.getTime()));
  const [end, start] = transitions.sort((a, b) => offsetAt(a) - offsetAt(b)) as [number, number];
  const [standard, summer] = [offsetAt(end), offsetAt(start)];
  const summerPart = summer - standard === 60 ? nameOf(summer) : fixed(summer);
  return `${fixed(standard)}${summerPart},${ruleOf(start, offsetAt)},${ruleOf(end, offsetAt)}`;
}

const MAX_OFFSET_MINUTES = 14 * 60;

/** Takes a place, an offset as people mean it (UTC+1 is ahead), or a POSIX zone. */
export function zoneFromTyped(typed: string, now = new Date()): string {
  const text = typed.trim().replace(/[−–]/, "-");
  const [, sign, hours, minutes = 0] = /^(?:UTC|GMT)?\s*([+-])\s*(\d\d?)(?::?([0-5]\d))?$/i.exec(text) ?? [];
  const offset = Number(hours) * 60 + Number(minutes);
  if (offset <= MAX_OFFSET_MINUTES) return fixed(sign === "-" ? -offset : offset);
  if (!sign && /^$|^(<.*>|[a-z]{3,})[+-]?\d/i.test(text) && !/^[a-z]+\d[a-z]+$/i.test(text)) return text;
  const name = text.replace(/\s*\/\s*/g, "/").replace(/\s+/g, "_");
  // Safari before 15.4 has no such list.
  const city = Intl.supportedValuesOf?.("timeZone").find((each) =>
    each.toLowerCase().endsWith(`/${name.toLowerCase()}`),
  );
  try {
    return posixTimeZone(now, city ?? name);
  } catch {
    throw new Error(
      `Time zone: “${text}” is not known. Type a place such as Europe/Berlin, or an offset such as UTC+1.`,
    );
  }
}

/** By the device's own zone, so that a wrong one shows. */
export function deviceTime({ time, utcOffset }: Pick<Info, "time" | "utcOffset">): string {
  if (time === null) return "Not set";
  const shifted = new Date(time + utcOffset * 1000);
  return shifted.toLocaleString(undefined, { timeZone: "UTC", dateStyle: "medium", timeStyle: "short" });
}
