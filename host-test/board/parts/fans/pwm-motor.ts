import type { FanProfile } from "../../../../modules/features/fans/profile.js";
import type { Board } from "../../board.js";
import { PulseTrain } from "../../pulse.js";
import type { FanMotor } from "../shared/fan-motor.js";

const TOP_RPM = 2000;

/** Its speed is the duty, in percent. */
export class PwmMotor implements FanMotor {
  readonly truth = { running: false, speed: 0 };

  constructor({ clock, pins, pulses }: Board, wiring: Extract<FanProfile, { driver: "pwm" }>) {
    const tachometer = new PulseTrain(clock, wiring.tachometer ?? -1);
    pulses.push(tachometer);
    pins.watch(wiring.pin, () => {
      const duty = wiring.inverted ? 1 - pins.duty(wiring.pin) : pins.duty(wiring.pin);
      Object.assign(this.truth, { running: duty > 0, speed: Math.round(100 * duty) });
      tachometer.hertz = (duty * TOP_RPM * wiring.pulsesPerTurn) / 60;
    });
  }
}
