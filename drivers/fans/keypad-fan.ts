/** A Maxxfan through its keypad, which has only relative keys and tells nothing back. */
import type { FanAbilities, FanDriver, FanOptions, FanState, FanTracking } from "./fan.js";
import { KEY, type Keys } from "./keys.js";

const TOP_SPEED = 10;
const ABILITIES: FanAbilities = Object.freeze({
  speeds: TOP_SPEED,
  reverse: true,
  auto: true,
  celsius: false,
});

const PRESS_MS = 150;
const POWER_PRESS_MS = 750;
const GAP_MS = 250;
/** After this long without a key, the fan may swallow the next. */
const DOZE_MS = 3000;
/** A stroke of the lid, and about what stopping and reversing takes. */
const LID_MS = 12_000;
const RETRY_MS = 1000;
const WATCH_MS = 1000;

/**
 * Presses one key at a time, choosing each from what it believes and what is wanted now. So nothing is
 * queued but the target. The speed is believed as a range, which presses against an end stop narrow.
 */
export class KeypadFan implements FanDriver, FanTracking {
  readonly abilities = ABILITIES;
  readonly tracking = this;
  measured = false;
  readonly #options: FanOptions<unknown>;
  readonly #keys: Keys;
  #target: FanState;
  #on: boolean;
  #reverse: boolean;
  #auto: boolean;
  #lowest = 1;
  #highest = TOP_SPEED;
  #lidDue = false;
  #busy = false;
  #lastKeyAt = -Infinity;
  #quietFrom: number;

  constructor(options: FanOptions<unknown>, keys: Keys) {
    const { clock, state } = options;
    this.#options = options;
    this.#keys = keys;
    this.#target = state;
    this.#on = state.on;
    this.#reverse = state.reverse;
    this.#auto = state.auto;
    this.#quietFrom = clock.now();
    // A running fan is left alone after a restart, rather than run to an end stop.
    if (state.on) this.#lowest = this.#highest = state.speed;
    if (keys.autoLit) clock.every(WATCH_MS, () => this.watchAutoLight());
    // A restart in the middle of a press leaves an expander's key down.
    this.#busy = true;
    this.release();
  }

  get quietMs(): number {
    return this.#busy ? 0 : Math.max(0, this.#options.clock.now() - this.#quietFrom);
  }

  apply(target: FanState): void {
    this.#target = target;
    this.next();
  }

  /** Two requests that are both still waiting cancel out. */
  moveLid(): void {
    this.#lidDue = !this.#lidDue;
    this.next();
  }

  correct({ on = this.#on, speed }: Partial<FanState>): void {
    this.#on = on;
    if (speed !== undefined) this.#lowest = this.#highest = speed;
  }

  doubtSpeed(): void {
    this.#lowest = 1;
    this.#highest = TOP_SPEED;
  }

  private next(): void {
    const wanted = this.#busy ? undefined : this.wantedKey();
    if (wanted === undefined) return;
    const { clock } = this.#options;
    const dozing = clock.now() - this.#lastKeyAt > DOZE_MS;
    // A toggle must not be the key that may be lost. A lost speed key can be made up for.
    const key = dozing && wanted !== KEY.faster ? KEY.slower : wanted;
    this.#busy = true;
    const pressMs = key === KEY.power ? POWER_PRESS_MS : PRESS_MS;
    if (!this.hold(key, pressMs)) return void clock.after(RETRY_MS, () => this.release());
    this.believe(key, dozing && !this.measured);
    clock.after(pressMs, () => {
      this.#lastKeyAt = clock.now();
      const settling = key === KEY.faster || key === KEY.slower || key === KEY.auto ? 0 : LID_MS;
      this.#quietFrom = Math.max(this.#quietFrom, this.#lastKeyAt + settling);
      this.release();
    });
  }

  private release(): void {
    const { clock } = this.#options;
    if (!this.hold(0, 0)) return void clock.after(RETRY_MS, () => this.release());
    clock.after(GAP_MS, () => {
      this.#busy = false;
      this.next();
    });
  }

  private hold(keys: number, ms: number): boolean {
    try {
      this.#keys.hold(keys, ms);
    } catch {
      this.#options.onFault(true);
      return false;
    }
    this.#options.onFault(false);
    return true;
  }

  private wantedKey(): number | undefined {
    const { on, speed, reverse, auto } = this.#target;
    if (on !== this.#on) return KEY.power;
    if (auto !== this.#auto) return KEY.auto;
    if (this.#lidDue) return KEY.lid;
    // A fan that is off ignores the other keys.
    if (!on) return undefined;
    if (reverse !== this.#reverse) return KEY.direction;
    if (this.#lowest === this.#highest)
      return speed === this.#lowest ? undefined : speed > this.#lowest ? KEY.faster : KEY.slower;
    const viaBottom = this.#highest - 1 + (speed - 1);
    const viaTop = TOP_SPEED - this.#lowest + (TOP_SPEED - speed);
    return viaBottom <= viaTop ? KEY.slower : KEY.faster;
  }

  private believe(key: number, mayBeLost: boolean): void {
    if (key === KEY.power) this.#on = !this.#on;
    else if (key === KEY.auto) this.#auto = !this.#auto;
    else if (key === KEY.direction) this.#reverse = !this.#reverse;
    else if (key === KEY.lid) this.#lidDue = false;
    else if (this.#on) {
      const step = key === KEY.faster ? 1 : -1;
      const moved = (speed: number): number => Math.max(1, Math.min(TOP_SPEED, speed + step));
      if (!mayBeLost || step < 0) this.#lowest = moved(this.#lowest);
      if (!mayBeLost || step > 0) this.#highest = moved(this.#highest);
    }
  }

  private watchAutoLight(): void {
    if (this.#busy) return;
    let lit;
    try {
      lit = this.#keys.autoLit!();
    } catch {
      return this.#options.onFault(true);
    }
    this.#options.onFault(false);
    if (lit === this.#auto) return;
    this.#auto = lit;
    // Just after a key it was a lost press; otherwise someone used the fan's own panel.
    if (this.#options.clock.now() - this.#lastKeyAt > DOZE_MS) this.#options.onChange({ auto: lit });
    this.next();
  }
}
