import type { Io } from "../../modules/platform/io.js";
import type { TimerId } from "../../modules/platform/platform.js";
import type { DriverClock, Pin } from "../driver.js";
import { openRelay, type Relay } from "./relay.js";

export const NONE = -1;

export interface InterlockOptions {
  readonly io: Io;
  readonly clock: DriverClock;
  readonly pins: readonly Pin[];
  /** With every contact open, between one and the next. */
  readonly breakMs: () => number;
  /** Which contact has just closed, or NONE. */
  readonly onChange?: (closed: number) => void;
}

/** Relays of which at most one is ever closed: the windings of a motor. */
export class Interlock {
  readonly #options: InterlockOptions;
  readonly #relays: Relay[];
  #closed = NONE;
  #wanted = NONE;
  #breaking: TimerId | undefined;

  constructor(options: InterlockOptions) {
    const { io, clock, pins } = options;
    this.#options = options;
    // Which one is held from before a restart is not certain, so all open first.
    this.#relays = pins.map(({ pin, inverted }) =>
      openRelay({ io, clock, wiring: { pin, inverted, offPin: undefined, pulseMs: 0 }, closed: false }),
    );
    this.rest();
  }

  select(index: number): void {
    this.#wanted = index;
    if (this.#breaking || index === this.#closed) return;
    if (this.#closed === NONE) return this.make();
    this.#relays[this.#closed]!.write(false);
    this.#closed = NONE;
    this.rest();
    this.#options.onChange?.(NONE);
  }

  close(): void {
    for (const relay of this.#relays) relay.close();
  }

  private rest(): void {
    this.#breaking = this.#options.clock.after(this.#options.breakMs(), () => this.make());
  }

  private make(): void {
    this.#breaking = undefined;
    if (this.#wanted === NONE) return;
    this.#closed = this.#wanted;
    this.#relays[this.#closed]!.write(true);
    this.#options.onChange?.(this.#closed);
  }
}
