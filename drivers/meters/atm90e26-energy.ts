import type { Atm90e26Bus } from "./atm90e26-bus.js";
import { isStarted } from "./atm90e26-setup.js";
import type { MeterSample } from "./meter.js";

// They count tenths of a pulse, wrap at 16 bits, and clear on reading.
const FORWARD = 0x40;
const REVERSE = 0x41;
const ABSOLUTE = 0x42;
const RANGE = 0x10000;

const MS_PER_HOUR = 3_600_000;
/** The power register's range, before the board's scales. */
const FULL_SCALE_WATTS = 32_768;
/** How long the chip may have counted on while the ESP32 restarted or took an update. */
const RESTART_MS = 600_000;

/** The registers round, and are read a millisecond apart. NaN agrees with nothing. */
function agree(counts: number, others: number): boolean {
  return Math.abs(counts - others) <= 2 + counts / 200;
}

/**
 * Empties the energy registers. LastData repairs a damaged word, but it confirms the wrong register's word
 * after a damaged address. So forward plus reverse must also agree with the absolute register or with the power.
 */
export class Atm90e26Energy {
  readonly #bus: Atm90e26Bus;
  readonly #wattHoursPerCount: number;
  readonly #fullScaleWatts: number;
  readonly #onNotice: (text: string) => void;
  #time = NaN;

  /** `meterConstant` is pulses per kWh. */
  constructor(bus: Atm90e26Bus, meterConstant: number, scale: number, onNotice: (text: string) => void) {
    this.#bus = bus;
    this.#wattHoursPerCount = 100 / meterConstant;
    this.#fullScaleWatts = FULL_SCALE_WATTS * scale;
    this.#onNotice = onNotice;
  }

  /** The registers are empty as of now. */
  restart(now: number): void {
    this.#time = now;
  }

  /** Adds to the sample's energy. Its power stands in for what cannot be read. */
  collect(sample: MeterSample, now: number): void {
    const bus = this.#bus;
    const expected =
      (Math.abs(sample.power) * (now - this.#time || 0)) / MS_PER_HOUR / this.#wattHoursPerCount;
    let forward = bus.read(FORWARD);
    let reverse = bus.read(REVERSE);
    const absolute = bus.read(ABSOLUTE);
    const sum = forward + reverse;
    // A wire that has just broken reads the same every time, and so passes every other check.
    const heard = isStarted(bus) || isStarted(bus);
    const mostWattMs = this.#fullScaleWatts * (now - this.#time + 1000 || 1000);
    const beforeBoot = Number.isNaN(this.#time) ? 2 * Math.abs(sample.power) * RESTART_MS : 0;
    const most = (mostWattMs + beforeBoot) / MS_PER_HOUR / this.#wattHoursPerCount;
    this.#time = now;
    if (!heard || sum > most || !(agree(sum, absolute) || agree(sum, expected))) {
      const middle = middleOf(sum, absolute, expected);
      const counts = heard && middle <= most ? middle : expected;
      forward = sample.power < 0 ? 0 : counts;
      reverse = counts - forward;
      this.#onNotice(
        `a damaged energy reading was replaced by ${(counts * this.#wattHoursPerCount).toFixed(2)} Wh`,
      );
    } else if (expected >= RANGE)
      this.#onNotice("the chip was not heard for so long that energy may be missing");
    sample.energy += forward * this.#wattHoursPerCount;
    sample.reverseEnergy += reverse * this.#wattHoursPerCount;
  }
}

/** One wild value cannot be the middle one. With a reading missing, the lower of the rest is the safe one. */
function middleOf(sum: number, absolute: number, expected: number): number {
  const values = [sum, absolute, expected].filter((value) => value >= 0).sort((a, b) => a - b);
  return values[(values.length - 1) >> 1]!;
}
