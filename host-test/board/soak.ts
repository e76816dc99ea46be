/** A device's life on a bad network, from a seed. It throws when the device breaks a promise. */
import type { Rig } from "./rig.js";
import { Life, MINUTE_MS, SETTLE_MS, type Happening, type Happenings } from "./soak/life.js";
import { troubles } from "./soak/troubles.js";
import { setUp, uses } from "./soak/uses.js";
import { Watch } from "./soak/watch.js";

/** These come three times in a round, as the others need outputs and loads to disturb. */
const FREQUENT = ["command", "load"];

export class Soak {
  readonly counts: Record<string, number> = {};
  readonly #life: Life;
  readonly #watch: Watch;
  readonly #happenings: Happenings;
  /** What is left of the round. */
  #due: string[] = [];

  /** `more` adds happenings that only this engine can make. */
  constructor(rig: Rig, seed: number, more?: (life: Life) => Happenings) {
    const life = (this.#life = new Life(rig, seed));
    rig.broker.recording = false;
    rig.device.mains.celsius = 15;
    rig.advance(SETTLE_MS);
    setUp(life);
    this.#happenings = { ...troubles(life), ...uses(life), ...more?.(life) };
    rig.advance(SETTLE_MS);
    this.#watch = new Watch(life);
  }

  /** `restarts` allows power cuts, crashes and updates. Without them, a leak has time to show. */
  run(hours: number, restarts: boolean): void {
    const { clock } = this.#life.rig.device;
    for (const end = clock.now + hours * 60 * MINUTE_MS; clock.now < end;) this.next(restarts);
  }

  /** Everything that fits the board happens, in any order. */
  runRound(): void {
    do this.next(true);
    while (this.#due.length > 0);
  }

  /** Runs three equal spans, the first with restarts, and returns what `measure` gained in the last. */
  gainInLastThird(hours: number, measure: () => number): number {
    this.run(hours / 3, true);
    this.run(hours / 3, false);
    const before = measure();
    this.run(hours / 3, false);
    return measure() - before;
  }

  private next(restarts: boolean): void {
    const life = this.#life;
    const all = this.#happenings;
    if (this.#due.length === 0)
      this.#due = [...Object.keys(all), ...FREQUENT, ...FREQUENT].filter((name) => all[name]);
    const name = this.#due.splice(life.below(this.#due.length), 1)[0]!;
    const happening = all[name] as Happening;
    if (happening.boots && !restarts) return;
    life.during = name;
    this.counts[name] = (this.counts[name] ?? 0) + 1;
    this.#watch.over(
      happening,
      () => happening.run(Math.round(20 * MINUTE_MS * life.random() ** 3)),
      () => life.rig.advance(SETTLE_MS),
    );
  }
}
