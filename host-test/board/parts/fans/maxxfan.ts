import type { VirtualClock, VirtualTimer } from "../../clock.js";
import type { Mains } from "../../mains.js";
import type { FanMotor, FanTruth } from "../shared/fan-motor.js";

export type Key = "power" | "faster" | "slower" | "direction" | "auto";

/** Made up, in the range that owners report: amperes at each speed. */
const AMPERES = [0.12, 0.2, 0.3, 0.44, 0.62, 0.87, 1.2, 1.65, 2.25, 3.1];
const STANDBY_AMPERES = 0.012;
const LID_AMPERES = 0.25;
const LID_STROKE_MS = 10_000;
const SPIN_UP_MS = 1500;

const SHORTEST_PRESS_MS = 100;
const SHORTEST_POWER_PRESS_MS = 500;
const SHORTEST_GAP_MS = 150;
const DOZES_AFTER_MS = 4000;

/** A roof fan with ten speeds and a powered lid. Half the time, it swallows the first key after a pause. */
export class Maxxfan implements FanMotor {
  readonly truth = {
    running: false,
    speed: 4,
    reverse: false,
    auto: false,
    lidOpen: false,
    celsius: 25,
    presses: 0,
    swallowed: 0,
  };
  /** The share of all other keys that it swallows. */
  flakiness = 0;
  readonly #clock: VirtualClock;
  readonly #mains: Mains;
  #down: Key[] = [];
  #chord: Key[] = [];
  #downAt = 0;
  #upAt = -Infinity;
  #lidMovingUntil = 0;
  #seed = 7;
  #drawing: VirtualTimer | undefined;

  constructor(clock: VirtualClock, mains: Mains) {
    this.#clock = clock;
    this.#mains = mains;
    mains.load = { voltage: 12.6, current: STANDBY_AMPERES, powerFactor: 1 };
  }

  /** The keys whose contacts are closed now. A press counts when all are open again. */
  setKeys(keys: Key[]): void {
    const now = this.#clock.now;
    if (this.#down.length === 0 && keys.length > 0) [this.#downAt, this.#chord] = [now, []];
    if (keys.length > this.#chord.length) this.#chord = keys;
    const released = this.#down.length > 0 && keys.length === 0;
    this.#down = keys;
    if (!released) return;
    const pause = this.#downAt - this.#upAt;
    const shortest = this.#chord[0] === "power" ? SHORTEST_POWER_PRESS_MS : SHORTEST_PRESS_MS;
    this.#upAt = now;
    this.truth.presses++;
    if (now - this.#downAt < shortest || pause < SHORTEST_GAP_MS) return;
    if (this.#random() < (pause > DOZES_AFTER_MS ? 0.5 : this.flakiness)) this.truth.swallowed++;
    else this.#press([...this.#chord].sort().join("+"));
  }

  usePanel(change: Partial<FanTruth & { celsius: number }>): void {
    const truth = this.truth;
    const lidOpen =
      change.lidOpen ??
      (change.running === undefined || change.running === truth.running ? truth.lidOpen : change.running);
    if (lidOpen !== truth.lidOpen) this.#lidMovingUntil = this.#clock.now + LID_STROKE_MS;
    Object.assign(truth, change, { lidOpen });
    this.#clock.clear(this.#drawing);
    this.#drawing = this.#clock.set(() => this.#draw(), SPIN_UP_MS);
  }

  losePower(): void {
    Object.assign(this.truth, { running: false, auto: false });
    this.#down = [];
    this.#draw();
  }

  #press(chord: string): void {
    const { running, speed, reverse, auto, lidOpen } = this.truth;
    if (chord === "power") this.usePanel({ running: !running });
    else if (chord === "auto") this.usePanel({ auto: !auto });
    else if (chord === "faster+slower") this.usePanel({ lidOpen: !lidOpen });
    else if (!running) return;
    else if (chord === "direction") this.usePanel({ reverse: !reverse });
    else if (chord === "faster") this.usePanel({ speed: Math.min(10, speed + 1) });
    else if (chord === "slower") this.usePanel({ speed: Math.max(1, speed - 1) });
  }

  #draw(): void {
    const lidLeft = this.#lidMovingUntil - this.#clock.now;
    const motor = this.truth.running ? AMPERES[this.truth.speed - 1]! : STANDBY_AMPERES;
    this.#mains.load = { ...this.#mains.load, current: motor + (lidLeft > 0 ? LID_AMPERES : 0) };
    if (lidLeft > 0) this.#drawing = this.#clock.set(() => this.#draw(), lidLeft);
  }

  /** Park and Miller's generator, so that runs repeat. */
  #random(): number {
    this.#seed = (this.#seed * 48271) % 2147483647;
    return this.#seed / 2147483647;
  }
}
