import type { Clock, TimerId } from "../../core/time/clock.js";
import type { MappedPart, Mapping } from "./values.js";

const GRACE_MS = 60_000;

interface Doubt {
  readonly mapping: Mapping;
  /** Without it, the value is already unknown. */
  timer?: TimerId;
}

/** A value that cannot be true leaves the last good one standing, but not for ever: its sensor may have died. */
export class Doubts {
  readonly #clock: Clock;
  /** At most one for each mapping. */
  readonly #doubts: Doubt[] = [];

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Returns whether the doubt is new. */
  raise(part: MappedPart, mapping: Mapping): boolean {
    if (this.#doubts.some((doubt) => doubt.mapping === mapping)) return false;
    const doubt: Doubt = { mapping };
    doubt.timer = this.#clock.after(GRACE_MS, () => {
      doubt.timer = undefined;
      part.show(mapping, null);
    });
    this.#doubts.push(doubt);
    return true;
  }

  settle(mapping: Mapping): void {
    const at = this.#doubts.findIndex((doubt) => doubt.mapping === mapping);
    if (at >= 0) this.#clock.cancel(this.#doubts.splice(at, 1)[0]!.timer);
  }
}
