import type { Timers } from "../../modules/platform/platform.js";
import type { VirtualDevice } from "./device.js";

const TICK_MS = 5;
/** Nobody need wait in real time for a join that will succeed. */
const JOIN_SPEED = 10;
/** How long, in real time, a jump waits for a broker to answer a connect. */
const PATIENCE_MS = 250;

/** Runs a device's clock along with the host's, and jumps it forward on request. */
export class Pacer {
  readonly #device: VirtualDevice;
  readonly #timers: Timers;
  readonly #sliceMs: number;

  /** A jump lets the host's sockets have a turn after every `sliceMs` of device time. */
  constructor(device: VirtualDevice, timers: Timers, sliceMs: number) {
    let last = timers.ticks();
    const tick = (): void => {
      let left = Math.max(0, (timers.ticks() - last) | 0);
      last = timers.ticks();
      // Only the join is hurried. Ten times a stall of the host would time out the clients that wait for it.
      for (; left > 0 && device.wifi.joining; left--) device.clock.advance(JOIN_SPEED);
      device.clock.advance(left);
    };
    this.#device = device;
    this.#timers = timers;
    this.#sliceMs = sliceMs;
    timers.set(tick, TICK_MS, TICK_MS);
  }

  jump(ms: number, done: () => void): void {
    const { clock, network } = this.#device;
    let left = ms;
    let connectSeenAt: number | undefined;
    const slice = (): void => {
      const now = this.#timers.ticks();
      connectSeenAt = network.connecting > 0 ? (connectSeenAt ?? now) : undefined;
      if (connectSeenAt === undefined || ((now - connectSeenAt) | 0) > PATIENCE_MS) {
        for (const end = Math.max(0, left - this.#sliceMs); left > end;) {
          const step = Math.min(1000, left - end);
          left -= step;
          clock.advance(step);
          if (network.connecting > 0) break;
        }
      }
      if (left > 0) this.#timers.set(slice, 0, 0);
      else done();
    };
    slice();
  }
}
