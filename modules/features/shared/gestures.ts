import { DEBOUNCE_MS } from "../../../drivers/io/button.js";
import { frozen } from "../../core/data/frozen.js";
import type { Clock, TimerId } from "../../core/time/clock.js";

/** The longest pause within a double or triple press. */
const PAUSE_MS = 300;
const LONG_MS = 1000;
export const HOLD_SECONDS = 3;

export const PRESS_EVENTS = frozen(["single", "double", "triple", "long"]);

/** `tap` is each short press, at its release; `hold` comes while the button is still down. */
export type Gesture = (typeof PRESS_EVENTS)[number] | "tap" | "hold";

/** How long a press that follows so many taps must last to be a hold. With 0 it never is one. */
type HoldTime = (taps: number) => number;

/** Turns a debounced button into gestures. */
export class Gestures {
  readonly #clock: Clock;
  readonly #holdSeconds: HoldTime;
  readonly #onGesture: (gesture: Gesture) => void;
  #timer: TimerId | undefined;
  #taps = 0;
  /** Undefined for a press whose release means nothing: a hold, or one that began before boot. */
  #pressedAt: number | undefined;

  constructor(clock: Clock, holdSeconds: HoldTime, onGesture: (gesture: Gesture) => void) {
    this.#clock = clock;
    this.#holdSeconds = holdSeconds;
    this.#onGesture = onGesture;
  }

  change(pressed: boolean): void {
    this.#clock.cancel(this.#timer);
    if (pressed) this.press();
    else this.release();
  }

  /** Drops the gesture that is under way. */
  forget(): void {
    this.#clock.cancel(this.#timer);
    this.#pressedAt = undefined;
    this.#taps = 0;
  }

  private press(): void {
    this.#pressedAt = this.#clock.now();
    const seconds = this.#holdSeconds(this.#taps);
    if (seconds === 0) return;
    this.#timer = this.#clock.after(seconds * 1000 - DEBOUNCE_MS, () => {
      this.forget();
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
