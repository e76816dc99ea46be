import { DEBOUNCE_MS } from "../../../drivers/io/button.js";
import { frozen } from "../../core/data/frozen.js";
import type { Clock, TimerId } from "../../core/time/clock.js";

/** The longest pause within a double or triple press. */
const PAUSE_MS = 300;
const LONG_MS = 1000;
const HOLD_MS = 3000;

export const PRESS_EVENTS = frozen(["single", "double", "triple", "long"]);

/** `tap` is each short press, at its release; `hold` comes while the button is still down. */
export type Gesture = (typeof PRESS_EVENTS)[number] | "tap" | "hold";

/** Turns a debounced button into gestures. */
export class Gestures {
  readonly #clock: Clock;
  readonly #onGesture: (gesture: Gesture) => void;
  #timer: TimerId | undefined;
  #taps = 0;
  /** Undefined for a press whose release means nothing: a hold, or one that began before boot. */
  #pressedAt: number | undefined;

  constructor(clock: Clock, onGesture: (gesture: Gesture) => void) {
    this.#clock = clock;
    this.#onGesture = onGesture;
  }

  change(pressed: boolean): void {
    this.#clock.cancel(this.#timer);
    if (pressed) this.press();
    else this.release();
  }

  private press(): void {
    this.#pressedAt = this.#clock.now();
    this.#timer = this.#clock.after(HOLD_MS - DEBOUNCE_MS, () => {
      this.#pressedAt = undefined;
      this.#taps = 0;
      this.#onGesture("hold");
    });
  }

  private release(): void {
    if (this.#pressedAt === undefined) return;
    if (this.#clock.now() - this.#pressedAt >= LONG_MS) {
      this.#taps = 0;
      this.#onGesture("long");
      return;
    }
    this.#taps++;
    this.#timer = this.#clock.after(PAUSE_MS - DEBOUNCE_MS, () => {
      const taps = this.#taps;
      this.#taps = 0;
      if (taps <= 3) this.#onGesture(PRESS_EVENTS[taps - 1]!);
    });
    this.#onGesture("tap");
  }
}
