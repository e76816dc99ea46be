import type { Bus } from "../../components.js";
import type { FanMotor } from "../shared/fan-motor.js";

/** A relay's contact takes about this long to open, and its arc to die. */
const RELEASE_MS = 30;

export class TappedMotor implements FanMotor {
  readonly truth = { running: false, speed: 0, shorted: false };

  constructor({ pins, clock }: Bus, taps: readonly { pin: number; inverted: boolean }[]) {
    let openedAt = -Infinity;
    const update = (): void => {
      const live = taps.flatMap(({ pin, inverted }, index) =>
        pins.level(pin) === (inverted ? 0 : 1) ? [index + 1] : [],
      );
      const speed = live[0] ?? 0;
      if (speed === 0 && this.truth.running) openedAt = clock.now;
      if (live.length > 1 || (speed > 0 && !this.truth.running && clock.now - openedAt < RELEASE_MS))
        this.truth.shorted = true;
      Object.assign(this.truth, { running: speed > 0, speed });
    };
    for (const { pin } of taps) pins.watch(pin, update);
  }
}
