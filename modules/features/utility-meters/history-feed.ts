import type { Services } from "../../core/services.js";
import type { Flash } from "../../platform/platform.js";
import { History, type EnergyCounters } from "../shared/history/history.js";
import { METER_OFFSETS_RECORD } from "../shared/history/offsets.js";
import { Periods } from "../shared/history/periods.js";
import { GasToday } from "./gas-today.js";
import { ELECTRICITY, HOUR_MS } from "./total.js";

const PER_KWH = 10_000;
/** The totals are saved less often than the history, so after a power cut one may lag by this much. */
const MAX_LAG = 50 * PER_KWH;
/** A meter that has sent power but no totals for this long is taken to send them after each hour, as in Norway. */
const HOURLY_MS = 300_000;
/** They come about 10 s late. The wait must end before the history's next minute does. */
const WAIT_MS = 59_000;
/** Over the 10 s in which the day's sums are next reported, so that these are seen whole before they start again. */
const SHOW_MS = 11_000;

/** Follows one of the meter's totals with a counter in 0.1 Wh that never falls, modulo 2^32. */
class Follower {
  counter = 0;
  offset: number | null = null;
  #following = false;

  /** In kWh, rounded down. */
  get total(): number | undefined {
    return this.offset === null ? undefined : Math.max(0, this.counter - this.offset - 1) / PER_KWH;
  }

  /** Returns whether the offset has changed. */
  take(kilowattHours: number, start: number | undefined): boolean {
    const total = Math.round(kilowattHours * PER_KWH);
    const before = this.offset;
    let step = (total + (before ?? 0) - this.counter) | 0;
    // Under another profile, the history may have gone on without this meter.
    const foreign = !this.#following && (step < -MAX_LAG || step > ELECTRICITY.unseen * PER_KWH);
    if (start !== undefined || before === null || foreign) {
      step = total - Math.round((start ?? kilowattHours) * PER_KWH);
      this.offset = this.counter + step - total;
    }
    if (step > 0) this.counter = (this.counter + step) >>> 0;
    this.#following = true;
    return this.offset !== before;
  }
}

/** Feeds the history from the meter's own totals, so that what was used while the device was off is counted too. */
export class HistoryFeed implements EnergyCounters {
  readonly history: History;
  readonly #services: Services;
  readonly #import = new Follower();
  readonly #export = new Follower();
  /** By the clock: the last totals, and the last that were waited for. */
  #takenAt = -Infinity;
  #cameAt = -Infinity;
  declare gas?: GasToday;

  constructor(services: Services, flash: Flash) {
    this.#services = services;
    this.history = new History(services, flash, this);
    const last = this.history.minutes.last();
    const stored = services.records.read(METER_OFFSETS_RECORD);
    this.#import.counter = last?.imported ?? 0;
    this.#export.counter = last?.exported ?? 0;
    [this.#import, this.#export].forEach((follower, index) => {
      const offset: unknown = Array.isArray(stored) && stored.length === 2 && stored[index];
      if (typeof offset === "number") follower.offset = offset;
    });
    new Periods(services, this, 1);
  }

  /** Call it whenever sensors have been added, so that `gas_today` is announced with them. */
  findGas(): void {
    this.gas ??= GasToday.find(this.#services);
  }

  onDay(day: number): void {
    this.gas?.update(day);
  }

  imported(): number {
    return this.#import.counter * 100;
  }

  exported(): number {
    return this.#export.counter * 100;
  }

  lateTotals(): "due" | "come" | undefined {
    const { calendar, clock, entities } = this.#services;
    const now = clock.now();
    if (now - this.#takenAt < HOURLY_MS) return now - this.#cameAt < SHOW_MS ? "come" : undefined;
    // An hour that ended before this boot is not waited for.
    const justEnded = (calendar.now() ?? NaN) % HOUR_MS < Math.min(WAIT_MS, now);
    return justEnded && typeof entities.read("power") === "number" ? "due" : undefined;
  }

  /** The meter's totals as the history last had them, by sensor id. */
  lastTotals(): Record<string, number | undefined> {
    return { energy: this.#import.total, energy_export: this.#export.total };
  }

  /** A total that is believed, in kWh. With a `start`, it is of a new count that began there. */
  take(exported: boolean, total: number, start: number | undefined): void {
    const now = this.#services.clock.now();
    if (this.lateTotals() === "due") this.#cameAt = now;
    this.#takenAt = now;
    if ((exported ? this.#export : this.#import).take(total, start))
      this.#services.records.tryWrite(METER_OFFSETS_RECORD, [this.#import.offset, this.#export.offset]);
  }
}
