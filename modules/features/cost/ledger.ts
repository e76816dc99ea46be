import { frozen } from "../../core/data/frozen.js";
import type { Device, Starting } from "../../firmware/device.js";
import { GAP_MS, Gaps, readRegisters, type Registers } from "./gap.js";
import { fileSum, periodsAt } from "./periods.js";
import type { Live, Pair, Tariff } from "./tariff.js";

export const LEDGER_RECORD = frozen({ key: "cost", version: 1, usersOwn: true });

/** Writes that are made at once. After those there is one each `REFILL_MS`, which spares the flash. */
const BURST = 30;
const REFILL_MS = 120_000;
/** In mWh. After a power cut a utility meter's counter may lag by this much, and it wraps at the other. */
const MAX_LAG = 50e6;
const WRAP = 100 * 2 ** 32;
/** So long after a start, the date and the meter's tariff are waited for. */
export const SETTLING_MS = 120_000;

/**
 * The sums as they were at certain values of the energy counters, and the prices since. The counters outlast a power
 * cut, so what they have gained is priced again at the next start, and this needs saving only when a price or the hour changes.
 */
export interface Mark {
  imported: number;
  exported: number;
  prices: Pair;
  live?: Live;
  registers?: Registers;
  /** By step. */
  readonly periods: number[];
  /** By step, and then the total. */
  readonly sums: number[];
}

/** Prices energy as it is counted. */
export class Ledger {
  readonly mark: Mark;
  /** The mark in flash would no longer give the right sums. */
  unsaved = false;
  /** The uptime until which the sums may be short of what was shown before the start. A utility meter's next total ends it. */
  shortUntil = 0;
  readonly #device: Starting<Device>;
  readonly #tariff: Tariff;
  /** By step: the uptime at which this boot came to the period, and its sum then. */
  readonly #entered = [0, 0, 0];
  readonly #enteredWith: number[];
  #bootEpochMs: number | undefined;
  /** For a utility meter. */
  declare private readonly gaps?: Gaps;
  /** When the writes so far will have been made up for. */
  #paidAt = 0;

  constructor(device: Starting<Device>, tariff: Tariff) {
    const { history, meter, records } = device;
    const counters = meter ?? history?.counters;
    const here = { imported: counters?.imported() ?? 0, exported: counters?.exported() ?? 0 };
    const stored = records.read(LEDGER_RECORD) as Mark | undefined;
    this.#device = device;
    this.#tariff = tariff;
    this.mark = stored ?? { ...here, prices: [null, 0], periods: [0, 0, 0], sums: [0, 0, 0, 0] };
    this.book();
    this.#enteredWith = this.mark.sums.slice(0, 3);
    if (meter || !history) return;
    const offAt = ((stored && history.minutes.last()?.minute) ?? NaN) * 60_000;
    this.gaps = new Gaps(device, tariff, this.mark.live, offAt);
    if (stored) this.shortUntil = SETTLING_MS;
  }

  /** Adds what the counters have gained. */
  book(): void {
    const { calendar, clock, entities, history, lifecycle, meter } = this.#device;
    const { gaps, mark } = this;
    const counters = meter ?? history?.counters;
    if (!counters) return;
    gaps?.pass(mark.prices);
    const imported = riseOf(mark.imported, counters.imported());
    const exported = riseOf(mark.exported, counters.exported());
    if (imported === 0 && exported === 0) {
      gaps?.stand();
      // A total that has not moved leaves nothing to make up.
      if (this.shortUntil && (entities.read("energy") ?? null) !== null) this.shortUntil = 0;
      return;
    }
    let { prices } = mark;
    if (gaps) {
      if (!calendar.now() && gaps.offAt && clock.now() < SETTLING_MS) return;
      prices = gaps.close(mark, imported, exported);
      this.unsaved ||= prices !== mark.prices;
      this.shortUntil = 0;
    }
    const cost = (Math.max(0, imported) * (prices[0] ?? 0) - Math.max(0, exported) * prices[1]) / 1e6;
    if (imported) mark.imported = counters.imported();
    if (exported) mark.exported = counters.exported();
    for (let step = 0; step < 4; step++) mark.sums[step]! += cost;
    // The saved mark has the next hour's price, at which a power cut would have this booked.
    if (gaps?.late() && !lifecycle.restarting) this.save();
  }

  /** From now on. */
  reprice(prices: Pair): void {
    const { mark } = this;
    if (prices[0] === mark.prices[0] && prices[1] === mark.prices[1]) return;
    this.#device.meter?.save();
    this.book();
    mark.prices = prices;
    this.unsaved = true;
  }

  /** Goes on to the periods of this moment. */
  turn(epochMs: number): void {
    const { calendar, clock, records } = this.#device;
    const { periods, sums } = this.mark;
    const now = clock.now();
    const moved = !(Math.abs(calendar.bootEpochMs! - this.#bootEpochMs!) < GAP_MS);
    this.#bootEpochMs = calendar.bootEpochMs;
    if (!moved && this.gaps?.late()) return;
    periodsAt(calendar, epochMs).forEach(([period, age], step) => {
      // A clock that is put back a little does not open the period before.
      const ahead = period === periods[step]! - 1 && periodsAt(calendar, epochMs + GAP_MS)[step]![0] > period;
      if (period === periods[step] || ahead) return;
      // What was booked with no date, or a wrong one, moves as far as its time falls in this period.
      const span = moved ? Math.min(age, now - this.#entered[step]!) : 0;
      const carried =
        span && ((sums[step]! - this.#enteredWith[step]!) * span) / (now - this.#entered[step]!);
      const earlier = fileSum(
        records,
        step,
        periods[step]!,
        Math.round((sums[step]! - carried) * 1e9) / 1e9,
        period,
      );
      periods[step] = period;
      sums[step] = earlier + carried;
      this.#entered[step] = now - span;
      this.#enteredWith[step] = earlier;
      this.unsaved = true;
      this.#paidAt = Math.min(this.#paidAt, now + (BURST - 1) * REFILL_MS - 1);
    });
  }

  save(urgent?: boolean): void {
    const { clock, entities, records } = this.#device;
    const { mark } = this;
    const now = clock.now();
    if (!this.unsaved || (!urgent && this.#paidAt - now >= BURST * REFILL_MS)) return;
    this.#paidAt = Math.max(this.#paidAt, now) + REFILL_MS;
    mark.registers =
      readRegisters(entities, this.#tariff, mark.imported, mark.prices[0] ?? 0) ?? mark.registers;
    this.unsaved = !records.tryWrite(LEDGER_RECORD, mark);
  }
}

/** 0 while the counter lags. Less than 0 if it has started anew. */
function riseOf(mark: number, counter: number): number {
  const rise = counter - mark;
  return rise < -WRAP / 2 ? rise + WRAP : rise < -MAX_LAG ? rise : Math.max(0, rise);
}
