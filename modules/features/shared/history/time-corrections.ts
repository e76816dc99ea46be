import { frozen } from "../../../core/data/frozen.js";
import { isObject } from "../../../core/data/json.js";
import type { Records } from "../../../core/storage/records.js";

export const CORRECTIONS_RECORD = frozen({ key: "redated", version: 1 });
/** Past this many, the oldest stretch goes back to the times that it was written with. */
const MAX_STRETCHES = 12;
const DAY_MINUTES = 1440;

/** From these positions of the two series up to the next stretch, times are `shift` minutes later than written. */
export interface Stretch {
  readonly minutes: number;
  readonly hours: number;
  shift: number;
}

type Positions = Record<"minutes" | "hours", number>;

interface Stored {
  readonly stretches: Stretch[];
  /** The last this many are of one boot, which no later one has reviewed. */
  open: number;
}

/** A time in flash cannot be rewritten, so what a wrong clock has dated is put right on reading. */
export class TimeCorrections {
  readonly #records: Records;
  readonly #boot: Positions;
  #stepped = false;

  /** `boot` is where this boot's rows start. */
  constructor(records: Records, boot: Positions) {
    this.#records = records;
    this.#boot = boot;
  }

  read(): Stored {
    const stored = this.#records.read(CORRECTIONS_RECORD);
    return isObject(stored) ? (stored as unknown as Stored) : { stretches: [], open: 0 };
  }

  /** The clock was moved, so this boot's rows up to `end` move with it. */
  step(minutes: number, end: Positions): void {
    const stored = this.read();
    if (!this.#stepped) {
      stored.stretches.push({ ...this.#boot, shift: 0 });
      stored.open = 1;
    }
    this.#stepped = true;
    this.close(stored, minutes, end, stored.open + 1);
  }

  /**
   * The power may have gone while the clock was wrong. Then that boot's first date fits the present better than its
   * last, and its rows go back to that. `newest` is the minute of its last row.
   */
  review(newest: number, now: number): void {
    const stored = this.read();
    if (this.#stepped || stored.open === 0) return;
    const { shift } = stored.stretches.at(-stored.open)!;
    const wrong = newest - shift <= now + 1 && (newest > now + 1 || shift < -DAY_MINUTES);
    this.close(stored, wrong ? -shift : 0, this.#boot, 0);
  }

  /** Counts the next hourly row among the boot before's. Returns false if that one's last rows have been moved. */
  extendLastBoot(): boolean {
    if ((this.read().stretches.at(-1)?.minutes ?? 0) >= this.#boot.minutes) return false;
    this.#boot.hours++;
    return true;
  }

  private close({ stretches, open }: Stored, minutes: number, end: Positions, nowOpen: number): void {
    for (const stretch of stretches.slice(-open)) stretch.shift += minutes;
    if (minutes !== 0) stretches.push({ ...end, shift: 0 });
    this.#records.tryWrite(CORRECTIONS_RECORD, {
      stretches: stretches.slice(-MAX_STRETCHES),
      open: Math.min(nowOpen, MAX_STRETCHES),
    });
  }
}
