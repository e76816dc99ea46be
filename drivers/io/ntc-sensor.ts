import type { Analog, Io } from "../../modules/platform/io.js";
import { ntcCelsius, type NtcDivider } from "./ntc.js";

const SUPPLY_MILLIVOLTS = 3300;
/** Where the ADC's range ends. An open thermistor reads this, and so does a very cold one. */
const SATURATED_MILLIVOLTS = 2450;

export interface NtcWiring extends NtcDivider {
  readonly analog: number;
}

/** A thermistor on one of the ESP32's own analog inputs. */
export class NtcSensor {
  readonly #wiring: NtcWiring;
  #input: Analog | undefined;

  constructor(io: Io, wiring: NtcWiring) {
    this.#wiring = wiring;
    this.#input = new io.Analog({ pin: wiring.analog });
  }

  /** °C, or null for a short, an open, or cold beyond the ADC's range. */
  sample(): number | null {
    const millivolts = this.#input?.read() ?? SATURATED_MILLIVOLTS;
    return millivolts < SATURATED_MILLIVOLTS
      ? ntcCelsius(this.#wiring, millivolts / SUPPLY_MILLIVOLTS)
      : null;
  }

  close(): void {
    this.#input?.close();
    this.#input = undefined;
  }
}
