import type { System } from "../../platform/platform.js";
import type { Settings } from "../settings/settings.js";
import type { Log } from "../system/log.js";
import { Signal } from "../system/signal.js";
import type { Clock } from "./clock.js";
import { offsetAt, parseTimeZone, type TimeZone } from "./time-zone.js";

/** Dates outside these years are a server's or a user's mistake. */
export const EPOCH_RANGE = Object.freeze({ min: Date.UTC(2025, 0), max: Date.UTC(2100, 0) });

/** In UTC, to the second. */
export function isoTime(epochMs: number): string {
  return `${new Date(epochMs).toISOString().slice(0, 19)}Z`;
}

/** The date and the local time. They are unknown from boot until NTP or a user sets them. */
export class Calendar {
  /** The date was set, or the zone changed. */
  readonly changes: Signal<void>;
  /** A date that was not `sure` has become so, without a change. */
  readonly confirmations: Signal<void>;
  /** Only `set` writes it. */
  bootEpochMs: number | undefined;
  /** False while the date is unknown or rests on one answer from NTP. What cannot be undone waits for it. */
  sure = false;
  readonly #clock: Clock;
  readonly #system: System;
  #zone: TimeZone | undefined;

  constructor(clock: Clock, system: System, settings: Settings, log: Log) {
    this.#clock = clock;
    this.#system = system;
    this.changes = new Signal(log);
    this.confirmations = new Signal(log);
    settings.follow("time", ({ zone }) => {
      this.#zone = parseTimeZone(zone, "time.zone");
      this.changes.emit();
    });
  }

  /** Milliseconds since 1970. */
  now(): number | undefined {
    return this.bootEpochMs === undefined ? undefined : this.bootEpochMs + this.#clock.now();
  }

  /** A moment of this boot, by the clock. */
  isoTimeOf(uptimeMs: number): string | null {
    return this.bootEpochMs === undefined ? null : isoTime(this.bootEpochMs + uptimeMs);
  }

  set(epochMs: number, sure = true): void {
    this.sure = sure;
    this.bootEpochMs = Math.round(epochMs) - this.#clock.now();
    this.#system.setTime(epochMs);
    this.changes.emit();
  }

  confirm(): void {
    if (this.sure || this.bootEpochMs === undefined) return;
    this.sure = true;
    this.confirmations.emit();
  }

  /** For a listener that goes by `sure`. */
  follow(listener: () => void, owner?: object): void {
    this.changes.subscribe(listener, owner);
    this.confirmations.subscribe(listener, owner);
  }

  /** Milliseconds that local time is ahead of UTC at that moment. */
  offsetAt(epochMs: number): number {
    return offsetAt(this.#zone!, epochMs);
  }

  /** The moment at which local time reads `localMs`. A time that summer time skips comes after the leap. */
  epochOf(localMs: number): number {
    const guess = localMs - this.offsetAt(localMs - this.offsetAt(localMs));
    return Math.max(guess, localMs - this.offsetAt(guess));
  }
}
