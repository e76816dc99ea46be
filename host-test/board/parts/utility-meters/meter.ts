import type { UtilityProfile } from "../../../../modules/features/utility-meters/profile.js";
import type { MeterChip } from "../../chips/chip.js";
import type { Mains } from "../../mains.js";
import type { Bus } from "../../components.js";
import { SerialLine } from "../../uart.js";
import { dsmr2Telegram, dsmr5Telegram } from "./dsmr.js";
import { smlReadings } from "./sml.js";

const START_UP_MS = 5000;
const PERIOD_MS = 1000;
const DSMR_2_PERIODS = 10;

/** A utility's meter. On a line with seven data bits, a DSMR meter is of version 2.2. */
export class UtilityMeterEmulator implements MeterChip {
  silent = false;
  /** A DSMR telegram of 60 values. */
  large = false;
  readonly line: SerialLine;
  readonly #bus: Bus;
  readonly #mains: Mains;
  readonly #wiring: UtilityProfile;
  #periods = 0;
  readonly #recorded: Uint8Array[] = [];

  constructor(bus: Bus, mains: Mains, wiring: UtilityProfile) {
    const format = wiring.protocol === "dsmr" ? { baud: 115200, inverted: true } : { baud: 9600 };
    this.#bus = bus;
    this.#mains = mains;
    this.#wiring = wiring;
    this.line = new SerialLine(bus.clock, wiring, format);
    bus.clock.set(() => this.#tick(), START_UP_MS, PERIOD_MS);
  }

  /** The meter has its own supply. */
  reset(): void {}

  record(): void {
    this.large = true;
    this.#recorded.push(this.#frame());
  }

  #frame(): Uint8Array {
    const { now } = this.#bus.clock;
    if (this.#wiring.protocol === "sml") return smlReadings(this.#mains);
    return this.#isDsmr2() ? dsmr2Telegram(this.#mains, now) : dsmr5Telegram(this.#mains, now, this.large);
  }

  #isDsmr2(): boolean {
    return this.#wiring.protocol === "dsmr" && this.line.format.dataBits === 7;
  }

  #tick(): void {
    const { pins } = this.#bus;
    const { request } = this.#wiring;
    const { line } = this;
    const period = this.#periods++;
    if (this.silent || !line.idle || line.takenOver || !line.port) return;
    if (request && pins.level(request.pin) !== (request.inverted ? 0 : 1)) return;
    if (this.#isDsmr2() && period % DSMR_2_PERIODS !== 0) return;
    line.send(this.#recorded[period % this.#recorded.length] ?? this.#frame());
  }
}
