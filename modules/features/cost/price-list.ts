import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import { isObject, type JsonObject } from "../../core/data/json.js";
import { inAnyCase } from "../../core/data/loose.js";
import { parseChoice, parseNumber } from "../../core/data/schema.js";
import type { Calendar } from "../../core/time/calendar.js";
import { DAY_MS } from "../../core/time/time-zone.js";
import { parseTime } from "../shared/parse-time.js";
import { QUARTER_MS } from "../shared/prices.js";
import { PRICE_RANGE } from "./settings.js";

export const HOUR_MS = 3_600_000;
/** Two days, with room for a long one. */
const SPAN_MS = 50 * HOUR_MS;
/** Those may start tomorrow. */
const AHEAD_MS = 75 * HOUR_MS;
const ANY = frozen({ min: -1e9, max: 1e9 });

/** Prices at even steps, four bytes each. NaN is a gap. */
export class PriceList {
  readonly start: number;
  readonly step: number;
  readonly values: Float32Array;

  constructor(start: number, step: number, count: number) {
    this.start = start;
    this.step = step;
    this.values = new Float32Array(count).fill(NaN);
  }

  get end(): number {
    return this.start + this.step * this.values.length;
  }

  get mean(): number {
    let sum = 0;
    let count = 0;
    for (const value of this.values)
      if (!Number.isNaN(value)) {
        sum += value;
        count++;
      }
    return sum / count;
  }

  at(epochMs: number): number | undefined {
    const index = Math.floor((epochMs - this.start) / this.step);
    // XS would make a key of each negative index.
    const value = index >= 0 ? (this.values[index] ?? NaN) : NaN;
    // The digits that a float keeps.
    return Number.isNaN(value) ? undefined : Number(value.toPrecision(6));
  }

  /** As a JSON list. */
  text(): string {
    let text = "";
    for (let time = this.start; time < this.end; time += this.step) text += `,${this.at(time) ?? null}`;
    return `[${text.slice(1)}]`;
  }

  /** This list, with what `old` has for other times. The past makes way. */
  over(old: PriceList | undefined, now = this.start): PriceList {
    if (this.end > now + AHEAD_MS || this.end <= now - DAY_MS)
      throw new Refusal("start: the prices are not for these days; check the date");
    if (!old || old.end <= now - DAY_MS || old.end > now + AHEAD_MS) return this;
    const step = old.step === this.step && (old.start - this.start) % old.step === 0 ? old.step : QUARTER_MS;
    const end = Math.max(old.end, this.end);
    const first = Math.max(Math.min(old.start, this.start), Math.min(now, end - SPAN_MS));
    const count = Math.ceil((end - first) / step);
    const merged = new PriceList(end - count * step, step, count);
    for (let index = 0, time = merged.start; index < count; index++, time += step)
      merged.values[index] = this.at(time) ?? old.at(time) ?? NaN;
    return merged;
  }
}

/** Takes the shapes that docs/reference/cost.md lists. What was `retained` may be of any day, so it must name its own. */
export function parsePrices(body: unknown, calendar: Calendar, retained?: boolean): PriceList {
  const given: JsonObject = isObject(body) ? body : { prices: body };
  // Other keys are passed over, so a "Unit" that was missed would make every price a thousand times too high.
  const option = (name: string): unknown => inAnyCase(given, name);
  const timeOf = (time: unknown): number => {
    const ahead = ["today", "tomorrow"].indexOf(`${time}`.trim().toLowerCase());
    const now = calendar.now();
    if (ahead < 0) return parseTime(`${time ?? ""}`.trim(), "start", calendar);
    if (now === undefined || retained) throw new Refusal(`${time}: its date is unknown; give a start`, 409);
    return calendar.epochOf((Math.floor((now + calendar.offsetAt(now)) / DAY_MS) + ahead) * DAY_MS);
  };
  // Under whatever name: Nord Pool's is that of the area.
  const names = Object.keys(given).filter((name) => Array.isArray(given[name]) && given[name].length > 0);
  const byDay = names.includes("today") || names.includes("tomorrow");
  if (names.length !== 1 && !byDay) throw new Refusal("prices: must be one list of prices");
  const items = (byDay ? [given.today ?? [], given.tomorrow ?? []].flat() : given[names[0]!]) as unknown[];
  const startOf = (item: unknown): number =>
    timeOf(
      isObject(item) ? (item.start ?? item.start_time ?? item.startsAt ?? item.time ?? item.timestamp) : "",
    );
  const [first, second] = items;
  const dated = isObject(first);
  const day = names.includes("today") ? "today" : "tomorrow";
  const start = dated ? startOf(first) : timeOf(option("start") ?? (byDay ? day : ""));
  let minutes: unknown = items.length > 50 ? 15 : 60;
  if (dated && (first.end ?? second))
    minutes = ((first.end ? timeOf(first.end) : startOf(second)) - start) / 60_000;
  else if (byDay) minutes = 15 * Math.round(96 / (given[day] as unknown[]).length);
  const step = 60_000 * Number(parseChoice(["15", "30", "60"], option("minutes") ?? minutes, "minutes"));
  const perMegawattHour = parseChoice(["kWh", "MWh"], option("unit") ?? "kWh", "unit") === "MWh";
  const factor = parseNumber(ANY, option("factor") ?? 1, "factor") / (perMegawattHour ? 1000 : 1);
  const added = parseNumber(PRICE_RANGE, option("add") ?? 0, "add");
  const count = dated ? (startOf(items.at(-1)) - start) / step + 1 : items.length;
  if (count * step > SPAN_MS) throw new Refusal("prices: at most two days", 413);
  if (start % QUARTER_MS) throw new Refusal("start: must be on a quarter of an hour");
  const list = new PriceList(start, step, Math.max(0, Math.floor(count)));
  items.forEach((item, index) => {
    const path = `prices[${index}]`;
    const place = dated ? (startOf(item) - start) / step : index;
    const price = isObject(item)
      ? (item.price ??
        item.total ??
        item.value ??
        [item.price, item.total, item.value].find((each) => each === null))
      : item;
    if (!Number.isNaN(list.values[place])) throw new Refusal(`${path}: is out of order, or out of step`);
    if (price !== null)
      list.values[place] = parseNumber(PRICE_RANGE, parseNumber(ANY, price, path) * factor + added, path);
  });
  if (Number.isNaN(list.mean)) throw new Refusal("prices: has no price");
  return list;
}
