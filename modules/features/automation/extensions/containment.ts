import { messageOf, Refusal } from "../../../core/data/errors.js";
import type { Entity } from "../../../core/entities/entities.js";
import type { Services } from "../../../core/services.js";

/** XS's stack is small, and overflowing it restarts the chip. */
const MAX_DEPTH = 3;
const MAX_ERRORS = 10;
const ERRORS_MS = 60_000;

/** Every call into an extension goes through here. One that keeps failing is stopped until the next start. */
export class Containment {
  stopped = false;
  /** They go unknown when it is stopped, so that nothing goes by their last values. */
  readonly sensors: Entity[] = [];
  readonly #services: Services;
  #depth = 0;
  #errors = 0;
  #firstErrorAt = -Infinity;

  constructor(services: Services) {
    this.#services = services;
  }

  /** Returns whether it went well. */
  call<Given>(callback: (given: Given) => unknown, given: Given): boolean {
    if (this.stopped) return false;
    try {
      if (++this.#depth > MAX_DEPTH) throw new Refusal("it triggers itself");
      const result = callback(given);
      // XS restarts the chip for a rejection that nothing handles.
      if (result instanceof Promise) result.catch((error) => this.onError(error));
      return true;
    } catch (error) {
      this.onError(error);
      return false;
    } finally {
      this.#depth--;
    }
  }

  stop(why: string): void {
    this.stopped = true;
    for (const sensor of this.sensors) sensor.report(null);
    this.#services.status.setFault("extension", true);
    this.#services.log.error("extension", `stopped: ${why}`);
  }

  private onError(error: unknown): void {
    const { clock, log } = this.#services;
    if (clock.now() - this.#firstErrorAt > ERRORS_MS) [this.#errors, this.#firstErrorAt] = [0, clock.now()];
    log.error("extension", messageOf(error));
    if (++this.#errors === MAX_ERRORS) this.stop(`${MAX_ERRORS} errors in a minute`);
  }
}
