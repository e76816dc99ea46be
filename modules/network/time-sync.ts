import type { Services } from "../core/services.js";
import { EPOCH_RANGE } from "../core/time/calendar.js";
import type { TimerId } from "../core/time/clock.js";
import type { Closable } from "../platform/io.js";
import type { Lan } from "../platform/network.js";

const RETRY_MS = 60_000;
/** A 20 ppm crystal drifts half a second in this time. */
const REFRESH_MS = 6 * 3_600_000;
/** Servers drop a client that asks sooner again. */
const CONFIRM_MS = 2000;
/** Two dates that are this close bear each other out. */
const AGREEMENT_MS = 10_000;

/** Sets the calendar from an NTP server whenever there is Wi-Fi. It takes two answers to move a known date. */
export class TimeSync {
  readonly #services: Services;
  readonly #lan: Lan;
  #query: Closable | undefined;
  #timer: TimerId | undefined;
  /** When the device started, by an answer that nothing has borne out. */
  #doubted: number | undefined;
  /** The next answer is only to confirm the one that gave the date. */
  #confirming = false;

  constructor(services: Services, lan: Lan) {
    this.#services = services;
    this.#lan = lan;
    services.status.changes.subscribe(this.onChange, this);
    services.settings.changes.subscribe(this.onChange, this);
  }

  private onChange(changed: string): void {
    if (changed === "wifi" || changed === "time") this.ask();
  }

  private askIn(ms: number): void {
    const { clock } = this.#services;
    clock.cancel(this.#timer);
    this.#timer = clock.after(ms, this.ask, this);
  }

  private ask(): void {
    const { clock, settings, status } = this.#services;
    const { server } = settings.get("time");
    clock.cancel(this.#timer);
    this.#query?.close();
    this.#query = undefined;
    if (status.now.wifi !== "up" || server === "") return this.onAnswer();
    this.askIn(RETRY_MS);
    this.#query = this.#lan.askTime(server, (epochMs) => this.onAnswer(epochMs));
  }

  private onAnswer(epochMs = 0): void {
    const { calendar, clock } = this.#services;
    const boot = epochMs - clock.now();
    const agrees = (other = NaN): boolean => Math.abs(boot - other) < AGREEMENT_MS;
    const overtaken = this.#confirming && calendar.sure;
    this.#query = undefined;
    this.#confirming = false;
    // A user has set the date since.
    if (overtaken && epochMs > 0) return this.askIn(REFRESH_MS);
    // With no second answer, the first is all that there is to go by.
    if (epochMs < EPOCH_RANGE.min || epochMs > EPOCH_RANGE.max) return calendar.confirm();
    if (agrees(calendar.bootEpochMs) || agrees(this.#doubted)) {
      if (calendar.sure || agrees(this.#doubted)) calendar.set(epochMs);
      this.#doubted = undefined;
      this.askIn(REFRESH_MS);
      return calendar.confirm();
    }
    if (this.#doubted === undefined) this.askIn(CONFIRM_MS);
    this.#confirming = calendar.bootEpochMs === undefined;
    if (this.#confirming) calendar.set(epochMs, false);
    else this.#doubted = boot;
  }
}
