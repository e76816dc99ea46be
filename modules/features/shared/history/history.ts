import { frozen } from "../../../core/data/frozen.js";
import type { Services } from "../../../core/services.js";
import type { TimerId } from "../../../core/time/clock.js";
import type { Flash } from "../../../platform/platform.js";
import { RECORD_BYTES, type HistoryRecord } from "./history-record.js";
import { HistorySeries, MINUTE_MS } from "./history-series.js";
import { TimeCorrections } from "./time-corrections.js";

// 203 records to a block, and one block may be freshly erased: 10,150 minutes and 8,932 hours at the least.
const MINUTES = frozen({ version: 1, firstBlock: 0, blocks: 51, recordBytes: RECORD_BYTES });
const HOURS = frozen({ version: 1, firstBlock: 51, blocks: 45, recordBytes: RECORD_BYTES });
const WEEK_MS = 7 * 1440 * MINUTE_MS;
/** A smaller step of the clock is drift, which leaves the earlier rows as they are. */
const LEAST_STEP_MINUTES = 2;
const LOOK_AGAIN_MS = 500;

/** Lifetime counters in mWh, which never fall. */
export interface EnergyCounters {
  imported(): number;
  exported(): number;
  /**
   * For a meter that sends an hour's totals only after its end: whether they are "due" now, or have just "come".
   * While either holds, what the counters gain belongs to the hour that is over.
   */
  lateTotals?(): "due" | "come" | undefined;
}

/** A week of readings by the minute and a year by the hour, in flash. */
export class History {
  readonly minutes: HistorySeries;
  readonly hours: HistorySeries;
  readonly counters: EnergyCounters;
  readonly #services: Services;
  /** Sums and their count: for this minute, and for the whole minutes of this hour. */
  #watts = 0;
  #volts = 0;
  #count = 0;
  #hourWatts = 0;
  #hourVolts = 0;
  #hourCount = 0;
  #timer: TimerId | undefined;
  readonly #corrections: TimeCorrections;
  /** The calendar's, as of its last change. */
  #bootEpochMs: number | undefined;

  constructor(services: Services, flash: Flash, counters: EnergyCounters) {
    this.#services = services;
    this.counters = counters;
    const start = this.record(undefined, NaN, NaN);
    this.minutes = new HistorySeries(flash, MINUTES, 1, start);
    this.hours = new HistorySeries(flash, HOURS, 60, start);
    this.#corrections = new TimeCorrections(services.records, this.ends());
    this.minutes.corrections = this.hours.corrections = this.#corrections;
    services.calendar.follow(this.onCalendar, this);
    this.schedule();
  }

  /** `volts` is NaN from a meter that gives none. */
  add(watts: number, volts: number): void {
    this.#watts += watts;
    this.#volts += volts;
    this.#count++;
  }

  /** The import counter at a moment of this boot: to the minute, and beyond a week to the hour. */
  importedAt(uptimeMs: number): number | undefined {
    const ago = this.#services.clock.now() - uptimeMs;
    const tenths = Math.floor(this.counters.imported() / 100);
    const record = (ago < WEEK_MS ? this.minutes : this.hours).near(uptimeMs);
    return record && 100 * (tenths - ((tenths - record.imported) >>> 0));
  }

  private ends(): { minutes: number; hours: number } {
    return { minutes: this.minutes.end, hours: this.hours.end };
  }

  private onCalendar(): void {
    const { calendar } = this.#services;
    const { bootEpochMs } = calendar;
    const before = this.#bootEpochMs;
    if (bootEpochMs === undefined) return;
    const step = Math.round((bootEpochMs - (before ?? bootEpochMs)) / MINUTE_MS);
    this.#bootEpochMs = bootEpochMs;
    this.schedule();
    if (before === undefined) this.date(bootEpochMs);
    if (calendar.sure) {
      const newest = this.minutes.last(this.minutes.bootPosition);
      const now = calendar.now()! / MINUTE_MS;
      this.#corrections.review(newest?.minute ?? NaN, now);
      if (newest?.minute) this.endMissedHour(newest, Math.ceil(newest.minute / 60) * 60, now);
    }
    const hasRows = this.minutes.end > this.minutes.bootPosition;
    if (hasRows && Math.abs(step) >= LEAST_STEP_MINUTES) this.#corrections.step(step, this.ends());
  }

  /** An hour that ended while the device was off gets its row now, or its energy would count for the day of the next. */
  private endMissedHour(newest: HistoryRecord, minute: number, now: number): void {
    const { hours, minutes } = this;
    if (minute > now || hours.end > hours.bootPosition || hours.last()?.minute === minute) return;
    if (!this.#corrections.extendLastBoot()) return;
    let watts = 0;
    let volts = 0;
    let count = 0;
    for (let back = 0; back < 60; back++) {
      const row = minutes.last(minutes.bootPosition - back);
      if (!row?.minute || row.minute <= minute - 60) break;
      if (Number.isNaN(row.watts)) continue;
      watts += row.watts;
      volts += row.volts;
      count++;
    }
    hours.append(
      { ...newest, minute, watts: watts / count, volts: volts / count },
      this.#services.clock.now(),
    );
  }

  /** For the next whole minute: of the day if the date is known, else since boot. */
  private schedule(ended = 0): void {
    const { calendar, clock } = this.#services;
    const epochMs = calendar.now();
    const now = epochMs ?? clock.now();
    const minute = Math.max(Math.floor(now / MINUTE_MS), ended) + 1;
    clock.cancel(this.#timer);
    this.#timer = clock.after(minute * MINUTE_MS - now, () => {
      this.schedule(minute);
      this.endMinute(minute % 60 === 0, epochMs === undefined ? undefined : minute);
    });
  }

  private endMinute(endsHour: boolean, minute: number | undefined): void {
    const record = this.record(minute, this.#watts / this.#count, this.#volts / this.#count);
    this.#hourWatts += this.#watts;
    this.#hourVolts += this.#volts;
    this.#hourCount += this.#count;
    this.#watts = this.#volts = this.#count = 0;
    const now = this.#services.clock.now();
    if (!endsHour) return this.minutes.append(record, now);
    const hour = this.record(minute, this.#hourWatts / this.#hourCount, this.#hourVolts / this.#hourCount);
    this.#hourWatts = this.#hourVolts = this.#hourCount = 0;
    this.endHour(record, hour, now);
  }

  /** The rows of its last minute and of the hour wait for totals that are due. */
  private endHour(last: HistoryRecord, hour: HistoryRecord, endedAt: number): void {
    if (this.counters.lateTotals?.() === "due")
      return void this.#services.clock.after(LOOK_AGAIN_MS, () => this.endHour(last, hour, endedAt));
    try {
      this.minutes.append(this.record(last.minute, last.watts, last.volts), endedAt);
    } finally {
      this.hours.append(this.record(hour.minute, hour.watts, hour.volts), endedAt);
    }
  }

  private record(minute: number | undefined, watts: number, volts: number): HistoryRecord {
    const tenths = (milliwattHours: number): number => Math.floor(milliwattHours / 100);
    return {
      minute,
      watts,
      volts,
      imported: tenths(this.counters.imported()),
      exported: tenths(this.counters.exported()),
    };
  }

  private date(bootEpochMs: number): void {
    if (this.minutes.date(bootEpochMs) || this.hours.date(bootEpochMs))
      this.#services.clock.after(10, () => this.date(bootEpochMs));
  }
}
