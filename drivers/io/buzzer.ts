import type { Pwm, PwmClass } from "../../modules/platform/io.js";
import { levelOf, type Pin } from "../driver.js";

/** Small magnetic and piezo buzzers are loudest near this. */
const PITCH_HZ = 2700;

export class Buzzer {
  readonly #wiring: Pin;
  #pwm: Pwm | undefined;

  constructor(PWM: PwmClass, wiring: Pin) {
    this.#wiring = wiring;
    this.#pwm = new PWM({ pin: wiring.pin, hz: PITCH_HZ });
    this.write(false);
  }

  write(sounding: boolean): void {
    if (!this.#pwm) return;
    const full = 2 ** this.#pwm.resolution - 1;
    this.#pwm.write(sounding ? full >> 1 : full * levelOf(this.#wiring, false));
  }

  close(): void {
    this.#pwm?.close();
    this.#pwm = undefined;
  }
}
