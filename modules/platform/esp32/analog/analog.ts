import Analog from "embedded:io/analog";
import type { Analog as AnalogInput } from "../../io.js";

/** The SDK calibrates each reading, then spreads 0 to this many millivolts over the ADC's bits. */
const FULL_SCALE_MILLIVOLTS = 2450;
/** Single readings scatter by tens of millivolts while the radio sends. */
const READINGS = 8;

export class MillivoltInput implements AnalogInput {
  readonly #input: Analog;

  constructor({ pin }: { pin: number }) {
    this.#input = new Analog({ pin });
  }

  read(): number {
    const input = this.#input;
    let sum = 0;
    for (let left = READINGS; left > 0; left--) {
      const reading = input.read();
      if (reading === undefined) throw new Error("the ADC cannot be read");
      sum += reading;
    }
    return (FULL_SCALE_MILLIVOLTS * sum) / READINGS / (2 ** input.resolution - 1);
  }

  close(): void {
    this.#input.close();
  }
}
