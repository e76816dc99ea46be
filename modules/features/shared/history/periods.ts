import { frozen, sameData } from "../../../core/data/frozen.js";
import { isObject } from "../../../core/data/json.js";
import type { Entity } from "../../../core/entities/entities.js";
import type { Services } from "../../../core/services.js";
import { DAY_MS } from "../../../core/time/time-zone.js";
import type { EnergyCounters, History } from "./history.js";
import { renamed } from "../outlets.js";
import { ENERGY, kilowattHours } from "../energy.js";

export const PERIODS_RECORD = frozen({ key: "periods", version: 1 });
const INTERVAL_MS = 10_000;
/** A clock that is put back to within this of the midnight that has just passed does not start yesterday again. */
const SMALL_STEP_MS = 5 * 60_000;
/** How far the history may be from a moment that is looked up in it. */
const HISTORY_ERROR_MS = 150_000;
/** The marks that jumps of the date have left behind. Past this many, the oldest are dropped. */
const MAX_EARLIER = 3;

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

interface Stored extends Marks {
  /** Newest first, for when the date turns out to have been wrong. */
  readonly earlier?: readonly Marks[];
}

interface Source extends EnergyCounters {
  readonly history: History | undefined;
  /** Hears the local day, every ten seconds. */
  onDay?(day: number): void;
}

function firstOfMonth(day: number): number {
  return day + 1 - new Date(day * DAY_MS).getUTCDate();
}

/** Today, yesterday and this month, as differences of the one counter. They are unknown while the date is. */
export class Periods {
  readonly #services: Services;
  readonly #counters: Source;
  readonly #entities: Entity[];
  readonly #counterAtBoot: number;
  #marks: Marks | undefined;
  /** Local time less the uptime, at the last tick. It changes when the clock is set, and with the zone. */
  #lead: number | undefined;

  constructor(services: Services, counters: Source, outlets: number) {
    this.#services = services;
    this.#counters = counters;
    this.#entities = [TODAY, YESTERDAY, MONTH].map((description) =>
      services.entities.add(outlets > 1 ? renamed(description, ", all outlets") : description),
    );
    this.#counterAtBoot = counters.imported();
    this.tick();
  }

  /** On the clock's whole tens of seconds, and so at midnight. */
  private tick(): void {
    const { calendar, clock } = this.#services;
    const epochMs = calendar.now();
    clock.after(epochMs === undefined ? 1000 : INTERVAL_MS - (epochMs % INTERVAL_MS), this.tick, this);
    if (epochMs === undefined) return;
    const counter = this.#counters.imported();
    const localMs = epochMs + calendar.offsetAt(epochMs);
    const lead = calendar.bootEpochMs! + localMs - epochMs;
    const day = Math.floor(localMs / DAY_MS);
    const untilMarked = (this.#marks?.day ?? NaN) * DAY_MS - localMs;
    // A day stays open for the totals of its last hour.
    if (!this.#marks || !this.#counters.lateTotals?.()) {
      if (lead === this.#lead) {
        if (day > this.#marks!.day) this.turn(day, counter);
      } else if (!(untilMarked > 0 && untilMarked <= SMALL_STEP_MS)) this.place(day, counter);
      this.#lead = lead;
    }
    const { dayStart, yesterdayStart, monthStart } = this.#marks!;
    const amounts = [counter - dayStart, dayStart - yesterdayStart, counter - monthStart];
    this.#entities.forEach((entity, index) => entity.report(kilowattHours(amounts[index]!)));
    this.#counters.onDay?.(this.#marks!.day);
  }

  /** Midnight, as it comes. */
  private turn(day: number, counter: number): void {
    const { dayStart: yesterdayStart, monthStart } = this.#marks!;
    const marks = {
      day,
      dayStart: counter,
      yesterdayStart,
      monthStart: firstOfMonth(day) === day ? counter : monthStart,
    };
    this.keep(marks, this.stored().slice(1));
  }

  /** For the first date of a boot, and one that was moved: it goes on from the latest marks that are not ahead of it. */
  private place(day: number, counter: number): void {
    // A utility meter takes the counter over from the history, which rounds it down to 0.1 Wh.
    const known = this.stored().filter(({ dayStart }) => dayStart < counter + 100);
    let base: Marks | undefined;
    for (const marks of known) if (marks.day <= day && marks.day > (base?.day ?? -Infinity)) base = marks;
    // The clock may also have run ahead into tomorrow.
    const ahead = known.find((marks) => marks.day === day + 1);
    const age = day - (base?.day ?? NaN);
    const first = firstOfMonth(day);
    const ofMonth = [base, ahead].find((marks) => marks && firstOfMonth(marks.day) === first);
    const dayStart = this.startOf(day, age === 0 ? base!.dayStart : ahead?.yesterdayStart, counter);
    const dayBefore = age === 0 ? base!.yesterdayStart : age === 1 ? base!.dayStart : undefined;
    const marks = {
      day,
      dayStart,
      yesterdayStart: Math.min(dayStart, this.startOf(day - 1, dayBefore, counter)),
      monthStart: Math.min(dayStart, this.startOf(first, ofMonth?.monthStart, counter)),
    };
    // A date that is back where it left off shows that those in between were wrong.
    this.keep(marks, age <= 1 ? known.slice(known.indexOf(base!) + 1 - age) : known);
  }

  /** The counter at a day's first moment. `marked` stands unless this boot's history contradicts it. */
  private startOf(day: number, marked: number | undefined, counter: number): number {
    const { calendar, clock } = this.#services;
    const { history } = this.#counters;
    const uptime = calendar.epochOf(day * DAY_MS) - calendar.bootEpochMs!;
    // If the device was off at that midnight, all that it has counted since boot came after it.
    if (uptime <= 0) return Math.min(marked ?? Infinity, this.#counterAtBoot);
    if (!history) return marked ?? counter;
    const at = (ms: number): number =>
      ms >= clock.now() ? counter : (history.importedAt(ms) ?? this.#counterAtBoot);
    const checkable = clock.now() - uptime < 6 * DAY_MS;
    const fits = marked! >= at(uptime - HISTORY_ERROR_MS) && marked! < at(uptime + HISTORY_ERROR_MS) + 100;
    return marked !== undefined && (fits || !checkable) ? marked : at(uptime);
  }

  /** The marks in force, then the earlier ones, which stay in flash. */
  private stored(): Marks[] {
    const stored = this.#services.records.read(PERIODS_RECORD);
    if (!isObject(stored)) return this.#marks ? [this.#marks] : [];
    const { earlier = [], ...marks } = stored as unknown as Stored;
    return [this.#marks ?? marks, ...earlier];
  }

  private keep(marks: Marks, others: readonly Marks[]): void {
    const earlier = others.slice(0, MAX_EARLIER);
    const changed = !sameData([marks, ...earlier], this.stored());
    this.#marks = marks;
    if (changed) this.#services.records.tryWrite(PERIODS_RECORD, { ...marks, earlier });
  }
}
