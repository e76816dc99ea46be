import { isObject } from "../../core/data/json.js";
import type { Services } from "../../core/services.js";
import { entityRecord, type RecordFormat } from "../../core/storage/records.js";
import type { TimerId } from "../../core/time/clock.js";

/** Caps the wear on the flash, and so the travel that a power cut can hide. */
const INTERVAL_MS = 2000;

export interface Whereabouts {
  readonly position: number;
  readonly sure: boolean;
  /** Which way it went last. */
  readonly last: -1 | 0 | 1;
}

/** Keeps a cover's position. What is stored may be wrongly in doubt, but never wrongly sure. */
export class PositionMemory {
  readonly #services: Services;
  readonly #format: RecordFormat;
  #sure = true;
  #waiting: Whereabouts | undefined;
  #resting: TimerId | undefined;

  constructor(services: Services, id: string) {
    this.#services = services;
    this.#format = entityRecord("v", id);
  }

  read(): Whereabouts {
    const stored = this.#services.records.read(this.#format);
    return isObject(stored) ? (stored as unknown as Whereabouts) : { position: 0, sure: false, last: -1 };
  }

  write(next: Whereabouts): void {
    this.#waiting = next;
    if (!this.#resting || next.sure !== this.#sure) this.flush();
  }

  flush(): void {
    const { clock, records } = this.#services;
    const next = this.#waiting;
    clock.cancel(this.#resting);
    this.#waiting = this.#resting = undefined;
    if (!next) return;
    records.tryWrite(this.#format, next);
    this.#sure = next.sure;
    this.#resting = clock.after(INTERVAL_MS, () => this.flush());
  }
}
