import type { UtilityProfile } from "../../../../modules/features/utility-meters/profile.js";
import type { MeterChip } from "../../chips/chip.js";
import type { Mains } from "../../mains.js";
import type { Bus } from "../../components.js";
import { SerialLine } from "../../uart.js";
import { dsmr2Telegram, dsmr5Telegram } from "./dsmr.js";
import { hanList, hdlcFrames, type Maker } from "./han.js";
import { smlReadings } from "./sml.js";

const START_UP_MS = 5000;
const PERIOD_MS = 1000;
const DSMR_2_PERIODS = 10;
const HAN_PERIODS = 10;
/** Within those, when the short list is sent. */
const SHORT_LIST_PERIODS = [3, 5, 8] as const;

/** A utility's meter. On a line with seven data bits, a DSMR meter is of version 2.2; at 2400 baud, it is a HAN meter. */
export class UtilityMeterEmulator implements MeterChip {
  silent = false;
  /** A DSMR telegram of 60 values. */
  large = false;
  maker: Maker = "aidon";
  readonly line: SerialLine;
  readonly #bus: Bus;
  readonly #mains: Mains;
  readonly #wiring: UtilityProfile;
  #periods = 0;
  readonly #recorded: Uint8Array[] = [];

  constructor(bus: Bus, mains: Mains, wiring: UtilityProfile) {
    const formats = {
      dsmr: { baud: 115200, inverted: true },
      sml: { baud: 9600 },
      dlms: { baud: 2400, parity: "even" },
    } as const;
    this.#bus = bus;
    this.#mains = mains;
    this.#wiring = wiring;
    this.line = new SerialLine(bus.clock, wiring, formats[wiring.protocol]);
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
    if (this.#isHan()) return hdlcFrames(hanList(this.maker, this.#mains, 3))[0]!;
    return this.#isDsmr2() ? dsmr2Telegram(this.#mains, now) : dsmr5Telegram(this.#mains, now, this.large);
  }

  #isHan(): boolean {
    const { protocol } = this.#wiring;
    return protocol === "dlms" || (protocol === "dsmr" && this.line.format.baud === 2400);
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
    if (this.#isHan() && period % HAN_PERIODS !== 0) {
      const short = this.maker !== "kamstrup" && SHORT_LIST_PERIODS.some((at) => at === period % HAN_PERIODS);
      if (short) line.send(hdlcFrames(hanList(this.maker, this.#mains, 1))[0]!);
      return;
    }
    line.send(this.#recorded[period % this.#recorded.length] ?? this.#frame());
  }
}
