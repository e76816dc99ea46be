import { frozen } from "../../core/data/frozen.js";
import type { Services } from "../../core/services.js";
import type { Flash } from "../../platform/platform.js";
import { History, type EnergyCounters } from "../shared/history/history.js";

/** What is added to the meter's import and export totals to give the history's counters, in 0.1 Wh. */
export const METER_OFFSETS_RECORD = frozen({ key: "meterOffsets", version: 1 });

// In 0.1 Wh. A larger step, or any fall, is another meter or a damaged value.
const MAX_STEP = 500_000;
/** 360 kW. */
const MAX_PER_MS = 1;
/** The device does not know for how long it was off. */
const MAX_STEP_AFTER_BOOT = 10_000_000;

/** Follows one of the meter's totals with a counter that never falls or leaps, modulo 2^32. */
class Follower {
  counter = 0;
  offset: number | null = null;
  #takenAt: number | undefined;
  /** A total that did not fit, and is believed if the next one follows on from it. */
  #suspect: number | undefined;

  /** Returns whether the offset has changed. */
  take(kilowattHours: number, now: number): boolean {
    const total = Math.round(kilowattHours * 10_000);
    const limit =
      this.#takenAt === undefined ? MAX_STEP_AFTER_BOOT : MAX_STEP + MAX_PER_MS * (now - this.#takenAt);
    const { offset } = this;
    const suspect = this.#suspect;
    if (offset === null) this.offset = this.counter - total;
    else if ((total + offset - this.counter) >>> 0 > limit) {
      this.#suspect = total;
      if (suspect === undefined || total < suspect || total - suspect > limit) return false;
      this.offset = this.counter - suspect;
    }
    this.counter = (total + this.offset!) >>> 0;
    this.#takenAt = now;
    this.#suspect = undefined;
    return this.offset !== offset;
  }
}

/** Feeds the history from the meter's own totals, so that what was used while the device was off is counted too. */
export class HistoryFeed implements EnergyCounters {
  readonly history: History;
  readonly #services: Services;
  readonly #import = new Follower();
  readonly #export = new Follower();

  constructor(services: Services, flash: Flash) {
    this.#services = services;
    this.history = new History(services, flash, this);
    const last = this.history.minutes.last();
    const stored = services.records.read(METER_OFFSETS_RECORD);
    this.#import.counter = last?.imported ?? 0;
    this.#export.counter = last?.exported ?? 0;
    [this.#import, this.#export].forEach((follower, index) => {
      const offset: unknown = Array.isArray(stored) && stored[index];
      if (typeof offset === "number") follower.offset = offset;
    });
  }

  imported(): number {
    return this.#import.counter * 100;
  }

  exported(): number {
    return this.#export.counter * 100;
  }

  /** In kWh; NaN for one that the meter does not send. */
  takeTotals(imported: number, exported: number): void {
    const { clock, records } = this.#services;
    const now = clock.now();
    const importMoved = imported >= 0 && this.#import.take(imported, now);
    const exportMoved = exported >= 0 && this.#export.take(exported, now);
    if (importMoved || exportMoved)
      records.tryWrite(METER_OFFSETS_RECORD, [this.#import.offset, this.#export.offset]);
  }
}
