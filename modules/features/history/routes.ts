import { Refusal } from "../../core/data/errors.js";
import { parseChoice } from "../../core/data/schema.js";
import { quote } from "../../core/data/text.js";
import { queryOf, type Request } from "../../core/http/request.js";
import { JSON_TYPE, type Response } from "../../core/http/response.js";
import { isoTime, type Calendar } from "../../core/time/calendar.js";
import { DAY_MS } from "../../core/time/time-zone.js";
import type { Device } from "../../firmware/device.js";
import type { HistoryRow } from "../shared/history/history-series.js";

const WEEK_MS = 7 * DAY_MS;
/** A larger number is in milliseconds. */
const MAX_EPOCH_SECONDS = 1e11;

/** Seconds or milliseconds since 1970, or ISO 8601, which is local time unless it says otherwise. */
function parseTime(text: string, name: string, calendar: Calendar): number {
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * (Number(text) < MAX_EPOCH_SECONDS ? 1000 : 1);
  const [, date, time = "00:00", zone] =
    /^(\d{4}-\d\d-\d\d)(?:[T +](\d\d:\d\d(?::\d\d(?:\.\d{3})?)?)(Z|[+-]\d\d:\d\d)?)?$/.exec(
      text.toUpperCase(),
    ) ?? [];
  const midnight = Date.parse(`${date}T00:00Z`);
  const ms = Date.parse(`${date}T${time}${zone ?? "Z"}`);
  // Engines differ on 30 February.
  if (Number.isNaN(ms) || !isoTime(midnight).startsWith(date!))
    throw new Refusal(
      `${name}: must be seconds since 1970, or a time such as 2027-01-31T18:00, not ${quote(text)}`,
    );
  return zone ? ms : calendar.epochOf(ms);
}

function* pieces(rows: Iterable<HistoryRow | undefined>, csv: boolean): Generator<string, void> {
  let separator = "";
  yield csv ? "time,power,voltage,energy,export\r\n" : "[";
  for (const row of rows) {
    if (!row) {
      yield "";
      continue;
    }
    const { epochMs, ...values } = row;
    const time = epochMs === undefined ? null : isoTime(epochMs);
    yield csv
      ? `${[time, ...Object.values(values)].join(",")}\r\n`
      : separator + JSON.stringify({ time, ...values });
    separator = ",";
  }
  if (!csv) yield "]";
}

export function getHistory({ calendar, history }: Device, request: Request): Response {
  const given = (name: string): string | undefined => queryOf(request, name)?.trim() || undefined;
  const timeOf = (name: string, otherwise: number): number => {
    const text = given(name);
    return text === undefined ? otherwise : parseTime(text, name, calendar);
  };
  if (!history) throw new Refusal("history: this board keeps none", 404);
  const [from, to] = [timeOf("from", -Infinity), timeOf("to", Infinity)];
  if (from > to) throw new Refusal("from: is after to");
  const csv = parseChoice(["json", "csv"], given("format") ?? "json", "format") === "csv";
  // 0 is how scripts say "from the start".
  const beyondMinutes = (from > 0 ? from : to) < (calendar.now() ?? 0) - WEEK_MS - DAY_MS / 48;
  const step = parseChoice(["minute", "hour"], given("step") ?? (beyondMinutes ? "hour" : "minute"), "step");
  const rows = (step === "hour" ? history.hours : history.minutes).rows(from, to);
  return { status: 200, type: csv ? "text/csv" : JSON_TYPE, body: pieces(rows, csv) };
}
