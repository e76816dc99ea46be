import type { Pwm } from "../../modules/platform/io.js";
import { PulseRate } from "../io/pulse-rate.js";
import type { FanAbilities, FanDriver, FanOptions, FanState } from "./fan.js";

export interface PwmFanWiring {
  readonly pin: number;
  readonly inverted: boolean;
  readonly hz: number;
  readonly speeds: number;
  /** The duty of speed 1, below which the motor might stall. */
  readonly minPercent: number;
  readonly tachometer: number | undefined;
  readonly pulsesPerTurn: number;
}

export class PwmFan implements FanDriver {
  readonly abilities: FanAbilities;
  readonly measureRpm: (() => number) | undefined;
  readonly #wiring: PwmFanWiring;
  readonly #pwm: Pwm;

  constructor({ io, wiring, state }: FanOptions<PwmFanWiring>) {
    this.#wiring = wiring;
    this.abilities = { speeds: wiring.speeds, reverse: false, auto: false, celsius: false };
    this.#pwm = new io.PWM({ pin: wiring.pin, hz: wiring.hz });
    this.apply(state);
    if (wiring.tachometer === undefined) return;
    const rate = new PulseRate(io.PulseInput, wiring.tachometer);
    this.measureRpm = () => {
      rate.read();
      return (rate.hertz * 60) / wiring.pulsesPerTurn;
    };
  }

  apply({ on, speed }: FanState): void {
    const { inverted, minPercent, speeds } = this.#wiring;
    const percent = on ? minPercent + ((100 - minPercent) * (Math.min(speed, speeds) - 1)) / (speeds - 1) : 0;
    this.#pwm.write(
      Math.round(((inverted ? 100 - percent : percent) / 100) * (2 ** this.#pwm.resolution - 1)),
    );
  }
}
