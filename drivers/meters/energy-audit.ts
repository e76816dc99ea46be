const MS_PER_HOUR = 3_600_000;
/** Enough for a pulse more or less not to matter. */
const WATT_HOURS_PER_VERDICT = 100;
const TOLERANCE = 0.1;
/** Across a longer gap the power is unknown. */
const MAX_GAP_MS = 1500;

/** For chips whose energy has a constant of its own, which can be wrong while every other reading looks right. */
export class EnergyAudit {
  #onMismatch: ((text: string) => void) | undefined;
  #counted = 0;
  #expected = 0;
  #time = -Infinity;

  constructor(onMismatch: (text: string) => void) {
    this.#onMismatch = onMismatch;
  }

  /** Compares the energy that was counted with what the power adds up to, and reports a mismatch once. */
  add(wattHours: number, watts: number, now: number): void {
    const ms = now - this.#time;
    this.#time = now;
    if (!this.#onMismatch || ms > MAX_GAP_MS) return;
    this.#counted += wattHours;
    this.#expected += (Math.abs(watts) * ms) / MS_PER_HOUR;
    if (this.#expected < WATT_HOURS_PER_VERDICT) return;
    const ratio = this.#counted / this.#expected;
    this.#counted = this.#expected = 0;
    if (Math.abs(ratio - 1) <= TOLERANCE) return;
    this.#onMismatch(`energy counts ${ratio.toFixed(3)} times what the power adds up to; check the profile`);
    this.#onMismatch = undefined;
  }
}
