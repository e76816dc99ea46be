import type { Digital, DigitalClass } from "../../modules/platform/io.js";
import { levelOf, type Pin } from "../driver.js";

export class Led {
  readonly #wiring: Pin;
  #output: Digital | undefined;

  constructor(Digital: DigitalClass, wiring: Pin) {
    this.#wiring = wiring;
    this.#output = new Digital({
      pin: wiring.pin,
      mode: Digital.Output,
      initialValue: levelOf(wiring, false),
    });
  }

  write(lit: boolean): void {
    this.#output?.write(levelOf(this.#wiring, lit));
  }

  close(): void {
    this.#output?.close();
    this.#output = undefined;
  }
}
