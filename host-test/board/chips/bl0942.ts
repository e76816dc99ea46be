import type { MeterProfileOf } from "../../../modules/features/metering/profile.js";
import type { VirtualClock } from "../clock.js";
import type { Mains } from "../mains.js";
import { BellingEmulator } from "./belling.js";

const REGISTER = {
  current: 3,
  voltage: 4,
  fastCurrent: 5,
  watt: 6,
  count: 7,
  period: 8,
  status: 9,
  mode: 0x19,
};
const PACKET = [3, 4, 5, 6, 7, 8, 9];

export class Bl0942Emulator extends BellingEmulator {
  readonly #mains: Mains;
  readonly #countsPerVolt: number;
  readonly #countsPerAmpere: number;
  readonly #countsPerWatt: number;
  #energyAtReset = 0;

  constructor(clock: VirtualClock, mains: Mains, wiring: MeterProfileOf<"bl0942">) {
    super(clock, wiring, {
      baud: Number(wiring.baud),
      readCommand: 0x58,
      writeCommand: 0xa8,
      packet: PACKET,
      softReset: 0x1c,
      writeProtect: 0x1d,
    });
    this.#mains = mains;
    this.#countsPerVolt = wiring.voltageReference ?? 15187;
    this.#countsPerAmpere = wiring.currentReference ?? 251213;
    this.#countsPerWatt = 3537 * (this.#countsPerVolt / 73989) * (this.#countsPerAmpere / 305978);
    this.reset();
  }

  /** In its default mode the counter adds both directions. */
  get #wattHours(): number {
    return this.#mains.importedWh + this.#mains.exportedWh;
  }

  protected restart(): void {
    this.set(REGISTER.mode, 0x87);
    this.#energyAtReset = this.#wattHours;
  }

  protected measure(): number {
    const { volts, amperes, watts, frequency } = this.#mains;
    this.set(REGISTER.voltage, volts * this.#countsPerVolt);
    this.set(REGISTER.current, amperes * this.#countsPerAmpere);
    this.set(REGISTER.fastCurrent, amperes * this.#countsPerAmpere * 0.36);
    this.set(REGISTER.watt, watts * this.#countsPerWatt, 0x7fffff);
    this.set(REGISTER.period, 1e6 / frequency, 0xffff);
    // Bit 8 is set in every capture.
    this.set(REGISTER.status, 0x100 | (watts < 0 ? 1 : 0) | (watts === 0 ? 2 : 0));
    return this.read(REGISTER.mode) & 0x08 ? 800 : 400;
  }

  protected override read(register: number): number {
    if (register !== REGISTER.count) return super.read(register);
    return this.countFor(this.#wattHours - this.#energyAtReset, this.#countsPerWatt);
  }
}
