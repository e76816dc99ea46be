import { frozen } from "../../core/data/frozen.js";
import { isObject } from "../../core/data/json.js";
import type { BaseServices } from "../../core/services.js";
import type { Calendar } from "../../core/time/calendar.js";
import type { TimerId } from "../../core/time/clock.js";

export const DEADLINES_RECORD = frozen({ key: "deadlines", version: 1 });

/** Writes that are made at once. After those there is one each `REFILL_MS`, at which the store lasts over 20 years. */
const BURST = 30;
const REFILL_MS = 120_000;
/** The time left is saved this often, for a start at which the date stays unknown. */
const CHECKPOINT_MS = 600_000;

/** The key, the milliseconds left, the date at which it is due or 0, and the owner's note. */
type Saved = readonly [string, number, number, number];

/** Gets the milliseconds left, and the note. */
type Resume = (ms: number, note: number) => void;

interface Deadline {
  readonly key: string;
  readonly note: number;
  /** By the clock. */
  due: number;
  saved: boolean;
  /** For one from an earlier boot, until the date is known. */
  dueEpochMs?: number;
  resume?: Resume;
  /** For one that was insisted on: when the flash has it end, and whether it has been let go since. */
  savedDue?: number;
  over?: boolean;
}

/** The recovery image has no calendar. */
type Needs = BaseServices & { readonly calendar?: Calendar };

declare module "../../firmware/device.js" {
  interface Shared {
    deadlines?: Deadlines;
  }
}

/** The device's own. It is made when there is first something to keep. */
export function deadlinesOf(device: Needs & { deadlines?: Deadlines }): Deadlines {
  return (device.deadlines ??= new Deadlines(device));
}

/** The same, but undefined if nothing is pending. */
export function pendingIn(device: Needs & { deadlines?: Deadlines }): Deadlines | undefined {
  return device.deadlines ?? (device.records.read(DEADLINES_RECORD) ? deadlinesOf(device) : undefined);
}

/** For the protection's plan to close a relay again, which any command to that relay calls off. */
export function retryKey(relay: number): string {
  return `retry${relay}`;
}

/**
 * Keeps waits through a restart; their owners keep the timers. A wait that is taken up again may end late, but
 * never early. Flash wear is capped by putting off the saving of new waits only, so one that is over never returns.
 * The owners' keys are a fixed set, which bounds the list.
 */
export class Deadlines {
  readonly #services: Needs;
  #all: Deadline[];
  #timer: TimerId | undefined;
  #savedAt = 0;
  /** When the writes so far will have been made up for. */
  #paidAt = 0;

  constructor(services: Needs) {
    const stored = services.records.read(DEADLINES_RECORD);
    const waits = isObject(stored) ? (stored.waits as Saved[]) : [];
    this.#services = services;
    this.#all = waits.map(([key, due, dueEpochMs, note]) => ({ key, note, due, saved: true, dueEpochMs }));
    services.calendar?.follow(this.onCalendar, this);
    services.lifecycle.stopping.subscribe(() => this.#all.length > 0 && this.save(true));
    this.plan();
  }

  set(key: string, ms: number, note = 0): void {
    const stale = this.remove(key);
    this.#all.push({ key, note, due: this.#services.clock.now() + ms, saved: false });
    if (stale || this.mayWrite()) this.save(this.mayWrite());
    this.plan();
  }

  has(key: string): boolean {
    return this.#all.some((each) => each.key === key);
  }

  clear(key: string): void {
    if (this.remove(key)) this.save(this.mayWrite());
  }

  /**
   * For a wait whose loss would leave a load on. When this returns it is in flash, whatever the wear, ending at most
   * `REFILL_MS` late. Only the saving of a later end, and of `letGo`, is put off.
   */
  insist(key: string, ms: number): void {
    const due = this.#services.clock.now() + ms;
    const old = this.#all.find((each) => each.key === key);
    const savedDue = old?.savedDue ?? Infinity;
    const now = this.mayWrite() || due < savedDue - REFILL_MS;
    this.remove(key);
    this.#all.push({ key, note: 0, due, saved: true, savedDue });
    if (now) this.save(this.mayWrite());
    else this.#savedAt = -Infinity;
    this.plan();
  }

  /** Ends a wait that was insisted on. If that cannot be saved yet, a power cut brings the wait back. */
  letGo(key: string): void {
    const deadline = this.#all.find((each) => each.key === key);
    if (!deadline || this.mayWrite()) return this.clear(key);
    deadline.over = true;
    deadline.resume = undefined;
    this.plan();
  }

  /** If an earlier boot left this wait, calls `resume` now, and again if the date shows that less is left. */
  resume(key: string, resume: Resume): boolean {
    const deadline = this.#all.find((each) => each.key === key);
    if (!deadline) return false;
    if (deadline.dueEpochMs) deadline.resume = resume;
    resume(Math.max(0, deadline.due - this.#services.clock.now()), deadline.note);
    return true;
  }

  /** Returns whether it is in flash. */
  private remove(key: string): boolean {
    const at = this.#all.findIndex((each) => each.key === key);
    return at >= 0 && this.#all.splice(at, 1)[0]!.saved;
  }

  private mayWrite(): boolean {
    return this.#paidAt - this.#services.clock.now() < BURST * REFILL_MS;
  }

  private onCalendar(): void {
    const { calendar, clock } = this.#services;
    if (!calendar!.sure) return;
    const now = clock.now();
    for (const deadline of [...this.#all]) {
      const { dueEpochMs, resume } = deadline;
      if (!dueEpochMs) continue;
      deadline.due = Math.min(deadline.due, dueEpochMs - calendar!.bootEpochMs!);
      deadline.dueEpochMs = deadline.resume = undefined;
      resume?.(Math.max(0, deadline.due - now), deadline.note);
    }
    if (this.#all.some(({ due }) => due > now) && this.mayWrite()) this.save(true);
  }

  private plan(): void {
    const { clock } = this.#services;
    if (this.#timer || !this.#all.some(({ due, over }) => over || due > clock.now())) return;
    this.#timer = clock.after(REFILL_MS, () => {
      const old = clock.now() - this.#savedAt >= CHECKPOINT_MS;
      this.#timer = undefined;
      if (this.mayWrite() && this.#all.some(({ saved, over }) => old || over || !saved)) this.save(true);
      this.plan();
    });
  }

  private save(withNew: boolean): void {
    const { calendar, clock, records } = this.#services;
    const now = clock.now();
    if (withNew) this.#all = this.#all.filter(({ over }) => !over);
    const kept = this.#all.filter(({ saved }) => saved || withNew);
    const waits = kept.map(({ key, due, dueEpochMs, note }): Saved => {
      const date = dueEpochMs || (calendar?.sure ? calendar.bootEpochMs! + due : 0);
      return [key, Math.max(0, due - now), date, note];
    });
    if (withNew) this.#savedAt = now;
    this.#paidAt = Math.max(this.#paidAt, now) + REFILL_MS;
    if (records.tryWrite(DEADLINES_RECORD, kept.length > 0 ? { waits } : null))
      for (const each of kept) {
        each.saved = true;
        if (each.savedDue) each.savedDue = each.due;
      }
  }
}
