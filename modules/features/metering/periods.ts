import { frozen } from "../../core/data/frozen.js";
import { isObject } from "../../core/data/json.js";
import type { Entity } from "../../core/entities/entities.js";
import type { Services } from "../../core/services.js";
import { DAY_MS } from "../../core/time/time-zone.js";
import type { EnergyCounters } from "../shared/history/history.js";
import { ENERGY, kilowattHours } from "./readings.js";

export const PERIODS_RECORD = frozen({ key: "periods", version: 1 });
const INTERVAL_MS = 10_000;

const TODAY = frozen({ ...ENERGY, id: "energy_today", name: "Energy today" });
const YESTERDAY = frozen({
  ...ENERGY,
  id: "energy_yesterday",
  name: "Energy yesterday",
  stateClass: undefined,
});
const MONTH = frozen({ ...ENERGY, id: "energy_month", name: "Energy this month" });

/** Where the lifetime counter stood when the local day, the day before and the month began. */
interface Marks {
  readonly day: number;
  readonly dayStart: number;
  readonly yesterdayStart: number;
  readonly monthStart: number;
}

function monthOf(day: number): number {
  const date = new Date(day * DAY_MS);
  return date.getUTCFullYear() * 12 + date.getUTCMonth();
}

/** Today, yesterday and this month, as differences of the one counter. They are unknown while the date is. */
export class Periods {
  readonly #services: Services;
  readonly #counters: EnergyCounters;
  readonly #entities: Entity[];
  #marks: Marks | undefined;
  /** Until the first date of this boot has been dealt with. */
  #counterAtBoot: number | undefined;

  constructor(services: Services, counters: EnergyCounters) {
    const stored = services.records.read(PERIODS_RECORD);
    this.#services = services;
    this.#counters = counters;
    this.#entities = [TODAY, YESTERDAY, MONTH].map((description) => services.entities.add(description));
    this.#marks = isObject(stored) ? (stored as unknown as Marks) : undefined;
    this.#counterAtBoot = counters.imported();
    this.tick();
  }

  /** On the clock's whole tens of seconds, and so at midnight. */
  private tick(): void {
    const { calendar, clock } = this.#services;
    const epochMs = calendar.now();
    clock.after(epochMs === undefined ? 1000 : INTERVAL_MS - (epochMs % INTERVAL_MS), () => this.tick());
    if (epochMs === undefined) return;
    const counter = this.#counters.imported();
    const { dayStart, yesterdayStart, monthStart } = this.marksFor(
      epochMs + calendar.offsetAt(epochMs),
      counter,
    );
    const amounts = [counter - dayStart, dayStart - yesterdayStart, counter - monthStart];
    this.#entities.forEach((entity, index) => entity.report(kilowattHours(amounts[index]!)));
  }

  private marksFor(localMs: number, counter: number): Marks {
    const { clock, records } = this.#services;
    const day = Math.floor(localMs / DAY_MS);
    const old = this.#marks;
    // If the device was off at midnight, all that it has counted since boot is today's.
    const dayStart = clock.now() <= localMs % DAY_MS ? (this.#counterAtBoot ?? counter) : counter;
    this.#counterAtBoot = undefined;
    // A clock that is put back over midnight does not start yesterday again.
    if (old && (day === old.day || day === old.day - 1) && old.dayStart <= counter) return old;
    const follows = old !== undefined && day > old.day && old.dayStart <= dayStart;
    this.#marks = {
      day,
      dayStart,
      yesterdayStart: follows && day === old.day + 1 ? old.dayStart : dayStart,
      monthStart: follows && monthOf(day) === monthOf(old.day) ? old.monthStart : dayStart,
    };
    records.tryWrite(PERIODS_RECORD, this.#marks);
    return this.#marks;
  }
}
