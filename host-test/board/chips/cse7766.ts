import type { MeterProfileOf } from "../../../modules/features/metering/profile.js";
import type { VirtualClock } from "../clock.js";
import type { Mains } from "../mains.js";
import { SerialLine } from "../uart.js";
import type { MeterChip } from "./chip.js";

/** A frame takes 55 ms on the wire. */
const FRAME_MS = 60;
/** A period that runs for longer is sent as it stands, flagged as incomplete. */
const HOLD_MICROSECONDS = 1e6;
const MAX_MICROSECONDS = 0xffffff;

/** Times the pulses of one quantity, which come at `value / coefficient` per microsecond. */
class PeriodTimer {
  readonly coefficient: number;
  #phase = 0;
  #period = 0;
  #waited = Infinity;

  constructor(coefficient: number) {
    this.coefficient = coefficient;
  }

  get complete(): boolean {
    return this.#waited <= HOLD_MICROSECONDS;
  }

  get overflowed(): boolean {
    return this.#microseconds > MAX_MICROSECONDS;
  }

  get bytes(): number[] {
    const period = Math.min(Math.round(this.#microseconds), MAX_MICROSECONDS);
    return [
      this.coefficient >> 16,
      this.coefficient >> 8,
      this.coefficient,
      period >> 16,
      period >> 8,
      period,
    ];
  }

  get #microseconds(): number {
    return this.complete ? this.#period : this.#waited;
  }

  run(value: number): void {
    this.#phase += (value * FRAME_MS * 1000) / this.coefficient;
    this.#waited += FRAME_MS * 1000;
    if (this.#phase < 1) return;
    this.#phase %= 1;
    this.#period = this.coefficient / value;
    this.#waited = this.#phase * this.#period;
  }
}

export class Cse7766Emulator implements MeterChip {
  silent = false;
  readonly line: SerialLine;
  /** Where the energy counter starts from. */
  countOffset = 0;
  /** Replaces the first byte: 0xaa for a chip that was never calibrated, 0xf1 for damaged coefficients. */
  state: number | undefined;
  readonly #mains: Mains;
  readonly #wiring: MeterProfileOf<"cse7766">;
  // Each chip has coefficients of its own, from the factory. These are typical.
  readonly #voltage = new PeriodTimer(190_600);
  readonly #current = new PeriodTimer(16_210);
  readonly #power = new PeriodTimer(5_295_000);
  #energyAtReset = 0;

  constructor(clock: VirtualClock, mains: Mains, wiring: MeterProfileOf<"cse7766">) {
    this.#mains = mains;
    this.#wiring = wiring;
    this.line = new SerialLine(clock, wiring, { baud: 4800, parity: "even" });
    this.reset();
    clock.set(() => this.#send(), FRAME_MS, FRAME_MS);
  }

  reset(): void {
    this.countOffset = 0;
    this.#energyAtReset = this.#mains.importedWh + this.#mains.exportedWh;
  }

  #send(): void {
    const { voltageScale, currentScale } = this.#wiring;
    const { volts, amperes, watts, importedWh, exportedWh } = this.#mains;
    const microjoules =
      ((importedWh + exportedWh - this.#energyAtReset) * 3.6e9) / voltageScale / currentScale;
    const count = this.countOffset + Math.floor(microjoules / this.#power.coefficient);
    this.#voltage.run(volts / voltageScale);
    this.#current.run(amperes / currentScale);
    this.#power.run(Math.abs(watts) / voltageScale / currentScale);
    if (this.silent) return;

    const frame = [0, 0x5a];
    let faults = 0;
    let flags = count & 0x10000 ? 0x81 : 0x01;
    [this.#voltage, this.#current, this.#power].forEach((timer, index) => {
      frame.push(...timer.bytes);
      if (timer.overflowed) faults |= 0x08 >> index;
      if (timer.complete) flags |= 0x40 >> index;
    });
    frame.push(flags, count >> 8, count);
    frame.push(frame.slice(2).reduce((sum, byte) => sum + byte));
    frame[0] = this.state ?? (faults ? 0xf0 | faults : 0x55);
    this.line.send(Uint8Array.from(frame));
  }
}
