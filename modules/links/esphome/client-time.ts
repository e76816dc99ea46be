import type { Services } from "../../core/services.js";
import { EPOCH_RANGE } from "../../core/time/calendar.js";

const RETRY_MS = 60_000;
/** The crystal drifts, and a client's own clock may have been wrong when it was asked. */
const REFRESH_MS = 3_600_000;
/** The answer is in whole seconds, so less than this is no difference. */
const TOLERANCE_MS = 2000;

/** Takes the date from a client, for as long as neither NTP nor a user has given one. */
export class ClientTime {
  readonly #services: Services;
  /** The calendar's `bootEpochMs` as this left it. */
  #given: number | undefined;

  constructor(services: Services) {
    this.#services = services;
  }

  /** `askedAt` is when that client was last asked. */
  isDue(askedAt: number): boolean {
    const { calendar, clock } = this.#services;
    const pause = this.#given === undefined ? RETRY_MS : REFRESH_MS;
    return calendar.bootEpochMs === this.#given && clock.now() - askedAt >= pause;
  }

  onAnswer(seconds: number): void {
    const { calendar } = this.#services;
    const epochMs = seconds * 1000;
    if (calendar.bootEpochMs !== this.#given || epochMs < EPOCH_RANGE.min || epochMs > EPOCH_RANGE.max)
      return;
    if (Math.abs(epochMs - (calendar.now() ?? 0)) < TOLERANCE_MS) return;
    calendar.set(epochMs);
    this.#given = calendar.bootEpochMs;
  }
}
