import type { System } from "../../platform/platform.js";
import { frozen } from "../data/frozen.js";
import { isObject } from "../data/json.js";
import { shorten } from "../data/text.js";
import type { Records } from "../storage/records.js";
import type { Clock } from "../time/clock.js";
import type { Log } from "./log.js";
import { Signal } from "./signal.js";

/** What one boot leaves for the next. A boot after a plain power cut writes nothing. */
const FORMAT = frozen({ key: "boot", version: 1 });

/** `by` is the source of the command, if there was one. */
interface RestartRequest {
  readonly why: string;
  readonly by?: string;
}

interface Note {
  /** Boots in a row that ended in a crash. */
  failures?: number;
  abort?: string;
  orderly?: true;
  request?: RestartRequest;
  /** The recovery image met a power cut. */
  cut?: true;
  /** And it is one that drives more than four relays. */
  handled?: true;
}

/** Long enough for a reply to leave and a tone to end. */
const RESTART_DELAY_MS = 600;
/** A boot that lasts this long has not failed. */
export const HEALTHY_MS = 60_000;
/** The failed boots in a row that lead to each step of safe mode. */
const FAILURES_FOR_STEP = frozen([0, 5, 8]);
/** Safe mode runs no rules, and its second step does not meter, so it must not last unnoticed for good. */
const SAFE_MODE_MS = 30 * 60_000;

/** Why the device started, whether it keeps crashing, and the orderly way to start it again. */
export class Lifecycle {
  /** The last moment to save. */
  readonly stopping: Signal<void>;
  /** The mains never went away, so the relay must stay as it was. */
  readonly warm: boolean;
  /** Since main last ran, so also while the recovery image did. */
  readonly powerWasCut: boolean;
  /** The recovery image has given its power-on state to each relay that is on a GPIO and in no interlock. */
  declare readonly cutWasHandled?: true;
  restarting = false;
  readonly reason: string;
  /** After an orderly restart. */
  declare readonly request?: RestartRequest;
  /** 0 in a normal boot. Step 1 drops what is optional; step 2 keeps only what it takes to repair the device. */
  readonly safeModeStep: number;
  readonly #system: System;
  readonly #clock: Clock;
  readonly #log: Log;
  readonly #records: Records;
  #failures: number;
  #cut: true | undefined;

  constructor(system: System, clock: Clock, log: Log, records: Records) {
    const stored = records.read(FORMAT);
    const note: Note = isObject(stored) ? stored : {};
    const { resetReason } = system;
    this.#system = system;
    this.#clock = clock;
    this.#log = log;
    this.#records = records;
    this.stopping = new Signal(log);
    this.warm = ["software", "panic", "watchdog"].includes(resetReason);
    this.powerWasCut = !this.warm || note.cut === true;
    if (note.handled) this.cutWasHandled = true;
    // XS ends in a software reset too, and after a stack overflow without calling the abort hook.
    const crashed = this.warm && !(resetReason === "software" && note.orderly);
    this.reason = crashed
      ? `crash: ${note.abort ?? (resetReason === "software" ? "unknown" : resetReason)}`
      : resetReason;
    if (this.warm && !crashed) this.request = note.request ?? { why: resetReason };
    this.#failures = crashed ? Math.max(0, Number(note.failures) || 0) + 1 : 0;
    this.safeModeStep = FAILURES_FOR_STEP.filter((count) => this.#failures >= count).length - 1;

    system.onAbort((reason) => this.leave({ abort: shorten(reason, 100) }));
    if (crashed || note.failures || note.abort || note.orderly || note.cut) this.leave({});
    if (this.safeMode) {
      log.warn(
        "system",
        `safe mode, step ${this.safeModeStep}, after ${this.#failures} failed boots in a row`,
      );
      clock.after(SAFE_MODE_MS, () => this.restart("leaving safe mode"));
    }
    if (crashed)
      clock.after(HEALTHY_MS, () => {
        // This step works, so a later crash comes back to it and goes no further.
        this.#failures = Math.max(0, FAILURES_FOR_STEP[this.safeModeStep]! - 1);
        this.leave({});
      });
  }

  /** In either step. */
  get safeMode(): boolean {
    return this.safeModeStep > 0;
  }

  /** In the second step. */
  get minimal(): boolean {
    return this.safeModeStep > 1;
  }

  /** For the recovery image, which only stands in for main. */
  passOnPowerCut(): void {
    if (!this.powerWasCut) return;
    this.#cut = true;
    this.leave({});
  }

  restart(why: string, by?: string): void {
    if (this.restarting) return;
    this.restarting = true;
    this.#log.info("system", `restarting: ${why}`);
    this.#clock.after(RESTART_DELAY_MS, () => {
      this.stopping.emit();
      this.leave({ orderly: true, request: { why, by } });
      this.#system.restart();
    });
  }

  private leave(note: Note): void {
    this.#records.tryWrite(FORMAT, { failures: this.#failures, cut: this.#cut, handled: this.#cut, ...note });
  }
}
