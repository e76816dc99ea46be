const MS_PER_HOUR = 3_600_000;
/** Pulses that a reading may be early or late by. */
const SLACK = 2;

export interface EnergyCounterOptions {
  /** The counter wraps at 2 to the power of this. */
  bits: number;
  /** The most that the chip can measure. */
  fullScaleWatts: number;
  wattHoursPerPulse: number;
  /** Whether the counter runs down while the power is negative. */
  countsDown: boolean;
  onReset: () => void;
}

/**
 * Turns a chip's free-running pulse counter into energy. A counter that falls has either wrapped or
 * been cleared by a reset of the chip; taking one for the other would add megawatt-hours.
 */
export class EnergyCounter {
  readonly #options: EnergyCounterOptions;
  readonly #pulsesPerWattMs: number;
  readonly #maxPulsesPerMs: number;
  #count = NaN;
  #watts = 0;
  #time = 0;
  /** What to go back to, if a count that was refused turns out to be a damaged frame. */
  #beforeJump: { count: number; time: number } | undefined;

  constructor(options: EnergyCounterOptions) {
    this.#options = options;
    this.#pulsesPerWattMs = 1 / MS_PER_HOUR / options.wattHoursPerPulse;
    this.#maxPulsesPerMs = options.fullScaleWatts * this.#pulsesPerWattMs;
  }

  /** Returns the watt-hours since the last call, negative if they flowed backwards. */
  update(count: number, watts: number, now: number): number {
    let pulses = count - this.#count;
    // A load may come and go between two readings, so a plain rise is only held to the chip's range.
    if (pulses >= 0 && pulses <= (now - this.#time) * this.#maxPulsesPerMs + SLACK)
      this.#beforeJump = undefined;
    else pulses = Number.isNaN(pulses) ? 0 : this.explain(count, watts, now);
    if ((watts || this.#watts) < 0 && !this.#options.countsDown) pulses = -pulses;
    this.#count = count;
    this.#watts = watts;
    this.#time = now;
    return pulses * this.#options.wattHoursPerPulse;
  }

  /** For a count that fell or leapt: a wrap, export, the end of a damaged frame's leap, or a reset. */
  private explain(count: number, watts: number, now: number): number {
    const beforeJump = this.#beforeJump;
    const ms = now - this.#time;
    this.#beforeJump = undefined;
    const pulses =
      this.step(this.#count, count, watts, ms) ??
      (beforeJump && this.step(beforeJump.count, count, watts, now - beforeJump.time));
    if (pulses !== undefined) return pulses;
    this.#options.onReset();
    const sinceReset = this.step(0, count, watts, ms);
    if (sinceReset === undefined) this.#beforeJump = { count: this.#count, time: this.#time };
    return sinceReset ?? 0;
  }

  /** The pulses from one count to the next, if they fit the power that was seen. */
  private step(from: number, to: number, watts: number, ms: number): number | undefined {
    const unused = 32 - this.#options.bits;
    const pulses = ((to - from) << unused) >> unused;
    const seen = Math.max(Math.abs(watts), Math.abs(this.#watts));
    if (Math.abs(pulses) > 2 * seen * ms * this.#pulsesPerWattMs + SLACK) return undefined;
    return pulses >= 0 || (this.#options.countsDown && Math.min(watts, this.#watts) < 0) ? pulses : undefined;
  }
}
