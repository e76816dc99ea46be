import type { Pin } from "../../../drivers/driver.js";
import { Buzzer } from "../../../drivers/io/buzzer.js";
import { frozen } from "../../core/data/frozen.js";
import type { Services } from "../../core/services.js";
import type { PwmClass } from "../../platform/io.js";

/** Milliseconds of sound and silence in turn. The last silence parts a tone from the next. */
const TONE_1 = frozen([400, 300]);
const TONE_2 = frozen([100, 80, 100, 300]);

/** More steps than this are not queued. */
const MAX_STEPS = 8;

/** One long beep when the device is ready for setup; two short ones when something has succeeded. */
export function startTones({ clock, status }: Services, PWM: PwmClass, wiring: Pin): void {
  const buzzer = new Buzzer(PWM, wiring);
  const steps: number[] = [];

  function play(): void {
    const ms = steps[0];
    if (ms === undefined) return;
    buzzer.write(steps.length % 2 === 0);
    clock.after(ms, () => {
      steps.shift();
      play();
    });
  }

  status.milestones.subscribe((milestone) => {
    const idle = steps.length === 0;
    if (steps.length < MAX_STEPS)
      steps.push(...(milestone === "pairing" || milestone === "tone 1" ? TONE_1 : TONE_2));
    // In a turn of its own: a beep that began during the boot would last until its end.
    if (idle) clock.after(0, play);
  });
}
