import type { TimerId, Timers } from "../../platform/platform.js";

export type { TimerId };

interface OwnTimer {
  job: () => void;
}

/** Time since boot, and timers whose exceptions do not restart the chip. */
export class Clock {
  readonly #timers: Timers;
  /** One for all timers: a closure for each would cost 150 bytes. */
  readonly #run: (timer: TimerId) => void;
  #lastTicks: number;
  #uptime = 0;

  constructor(timers: Timers, onError: (error: unknown) => void) {
    this.#timers = timers;
    this.#run = (timer) => {
      try {
        (timer as OwnTimer).job();
      } catch (error) {
        onError(error);
      }
    };
    this.#lastTicks = timers.ticks();
  }

  /** Milliseconds since boot. It never wraps, provided that it is read at least once in 49 days. */
  now(): number {
    const ticks = this.#timers.ticks();
    this.#uptime += (ticks - this.#lastTicks) >>> 0;
    this.#lastTicks = ticks;
    return this.#uptime;
  }

  after(ms: number, callback: () => void): TimerId {
    return this.start(callback, ms, 0);
  }

  every(ms: number, callback: () => void): TimerId {
    return this.start(callback, ms, ms);
  }

  cancel(timer: TimerId | undefined): void {
    if (timer) this.#timers.clear(timer);
  }

  private start(callback: () => void, delay: number, repeat: number): TimerId {
    const timer = this.#timers.set(this.#run, delay, repeat) as OwnTimer;
    timer.job = callback;
    return timer;
  }
}
