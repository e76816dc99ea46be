/** An AC fan whose speeds are taps on its winding. Two taps at once would short it. */
import type { Pin } from "../driver.js";
import { Interlock, NONE } from "../io/interlock.js";
import type { FanAbilities, FanDriver, FanOptions, FanState } from "./fan.js";

export interface TappedWiring {
  /** Slowest first. */
  readonly taps: readonly Pin[];
  readonly breakMs: number;
}

export class TappedFan implements FanDriver {
  readonly abilities: FanAbilities;
  readonly #taps: Interlock;

  constructor({ io, clock, wiring, state }: FanOptions<TappedWiring>) {
    this.abilities = { speeds: wiring.taps.length, reverse: false, auto: false, celsius: false };
    this.#taps = new Interlock({ io, clock, pins: wiring.taps, breakMs: () => wiring.breakMs });
    this.apply(state);
  }

  apply({ on, speed }: FanState): void {
    this.#taps.select(on ? Math.min(speed, this.abilities.speeds) - 1 : NONE);
  }

  close(): void {
    this.#taps.close();
  }
}
