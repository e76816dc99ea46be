/** Whether a reading of one of the meter's totals can be true. It goes by the time since boot, never by the date. */
import { frozen } from "../../core/data/frozen.js";
import { channelOf, SENSORS } from "./sensors.js";

/** `totals` by sensor id, and the `ids` of the meter and of its M-Bus channels. */
export const TOTALS_RECORD = frozen({ key: "meterTotals", version: 1 });

export const HOUR_MS = 3_600_000;
/** So many readings must agree before one that does not fit is believed. */
const WITNESSES = 3;
/** And for this long, if they rise as a meter's do, or if they stand. */
const RISING_MS = 120_000;
const STANDING_MS = 900_000;
/** Of that time, against a total that rests on a single reading. */
const UNPROVEN_SHARE = 0.25;
/** What a restart is taken to have lasted, until the readings say otherwise. */
const RESTART_MS = 60_000;
/** The slowest M-Bus devices report once a day. */
const DEAD_MS = 25 * HOUR_MS;

/** The most that a total rises by, in its sensor's unit. */
interface Limits {
  /** In no time: some meters count whole kWh, and M-Bus readings come up to an hour late. */
  readonly step: number;
  readonly perHour: number;
  /** While the device is off. */
  readonly unseen: number;
}

export const ELECTRICITY = frozen<Limits>({ step: 2, perHour: 360, unseen: 10_000 });
const SUBMETER = frozen<Limits>({ ...ELECTRICITY, step: 25 });
export const GAS = frozen<Limits>({ step: 10, perHour: 40, unseen: 1500 });
const WATER = frozen<Limits>({ step: 3, perHour: 10, unseen: 200 });
const HEAT = frozen<Limits>({ step: 0.5, perHour: 1.3, unseen: 50 });

function limitsOf(row: number): Limits {
  if (channelOf(row) === 0) return ELECTRICITY;
  const { unit, deviceClass } = SENSORS[row]!;
  return unit === "kWh" ? SUBMETER : unit === "GJ" ? HEAT : deviceClass === "gas" ? GAS : WATER;
}

function follows(step: number, elapsedMs: number, limits: Limits): boolean {
  return step >= 0 && step <= limits.step + limits.perHour * Math.min(elapsedMs / HOUR_MS, 1);
}

/** After "follows" and "caught up", the rise was used. After "first" and "new count", it was not. */
export type Verdict = "held" | "dead" | "follows" | "caught up" | "first" | "new count";

/** Readings that agree with each other, but not with the total. */
interface Doubt {
  readonly first: number;
  readonly since: number;
  /** It may have been used while no readings came. */
  readonly missed: boolean;
  last: number;
  lastAt: number;
  witnesses: number;
}

export class Total {
  readonly row: number;
  /** The last that was believed, or NaN. */
  value: number;
  /** It is of a meter that has been taken away. */
  replaced = false;
  #doubt: Doubt | undefined;
  /** Undefined until one is believed in this boot. */
  #seenAt: number | undefined;
  #stamp = 0;
  /** More than one reading stands behind it. */
  #proven = true;

  constructor(row: number, stored = NaN) {
    this.row = row;
    this.value = stored;
  }

  get doubted(): boolean {
    return this.#doubt !== undefined;
  }

  /** Where the readings began that are in doubt, if enough of them agree. */
  get agreedStart(): number | undefined {
    const doubt = this.#doubt;
    return doubt && doubt.witnesses >= WITNESSES - 1 && doubt.first >= 0 ? doubt.first : undefined;
  }

  /** `stamp` is the reading's own time, or 0. Telegrams repeat an M-Bus reading, which makes it no truer. */
  judge(value: number, stamp: number, now: number): Verdict {
    const limits = limitsOf(this.row);
    const doubt = this.#doubt;
    const fresh = stamp === 0 || stamp !== this.#stamp || value !== (doubt ? doubt.last : this.value);
    const step = value - this.value;
    const elapsed = now - (this.#seenAt ?? -RESTART_MS);
    this.#stamp = stamp;
    // A channel reads 0 while it has no contact with its device.
    const possible = value > 0 || (value === 0 && channelOf(this.row) === 0);
    if (possible && (this.replaced || Number.isNaN(step))) {
      this.believe(value, now);
      this.#proven = follows(step, 0, limits);
      return this.#proven ? "follows" : "first";
    }
    const agrees = doubt !== undefined && follows(value - doubt.last, now - doubt.lastAt, limits);
    // A leap does not come to fit by waiting.
    if (follows(step, agrees && doubt.first > this.value ? 0 : elapsed, limits)) {
      if (fresh) this.believe(value, now);
      return fresh || elapsed < DEAD_MS ? "follows" : "dead";
    }
    // A stray 0 must not pass for the start of a count that the true readings then carry on.
    if (!agrees || (doubt.first <= 0 && value > 0)) {
      const most = this.#seenAt === undefined ? limits.unseen : (limits.perHour * elapsed) / HOUR_MS;
      const missed = step > 0 && step <= most;
      this.#doubt = { first: value, since: now, missed, last: value, lastAt: now, witnesses: 1 };
      return "held";
    }
    if (fresh || doubt.missed) doubt.witnesses++;
    if (fresh) doubt.lastAt = now;
    doubt.last = value;
    if (doubt.witnesses < WITNESSES || value <= 0) return "held";
    const proven = this.#proven;
    const wait = (value > doubt.first ? RISING_MS : STANDING_MS) * (proven ? 1 : UNPROVEN_SHARE);
    if (!doubt.missed && now - doubt.since < wait) return "held";
    this.believe(value, now);
    // So small a fall is the same meter, showing fewer decimals.
    return doubt.missed ? "caught up" : proven && follows(-step, 0, limits) ? "follows" : "new count";
  }

  believe(value: number, now: number): void {
    this.value = value;
    this.replaced = false;
    this.#proven = true;
    this.#seenAt = now;
    this.#doubt = undefined;
  }
}
