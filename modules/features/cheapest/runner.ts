import { messageOf } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import { numberedId } from "../../core/entities/description.js";
import type { SectionValues } from "../../core/settings/sections.js";
import { isoTime } from "../../core/time/calendar.js";
import type { TimerId } from "../../core/time/clock.js";
import { DAY_MS } from "../../core/time/time-zone.js";
import type { Device, Starting, Switched } from "../../firmware/device.js";
import { readTimeOfDay } from "../shared/parse-time.js";
import { QUARTER_MS } from "../shared/prices.js";
import { cheapestPieces, cheapestRun, type Run } from "./plan.js";
import { windowMinutes } from "./settings.js";

/** A factory reset leaves it, so that `endRun` finds a run that was under way. */
export const PROGRESS_RECORD = frozen({ key: "cheapest", version: 1 });
const MINUTE_MS = 60_000;
/** Timers run a little late. A remainder below this is not worth a run of its own. */
const SLACK_MS = 10_000;
/** After this long with no date, a run that a power cut broke off goes on. */
const DATELESS_MS = 120_000;

interface Progress {
  /** The local day of the deadline. */
  day: number;
  doneMs: number;
  /** The plan has it on. */
  wanted?: boolean;
  /** How someone else has switched it, against the plan. It stands until the deadline. */
  byHand?: boolean;
  /** Its index. */
  relay?: number;
}

/** Ends the stored run and forgets it, unless it is for the relay that is `planned`. The settings may have changed in another boot. */
export function endRun({ records, switches }: Starting<Device>, planned: number | undefined): void {
  const progress = records.read(PROGRESS_RECORD) as Progress | undefined;
  if (!progress) return;
  const { wanted, byHand, relay = planned } = progress;
  if (planned !== undefined && relay === planned) return;
  if (wanted && !byHand) switches?.find(({ index }) => index === relay)?.set(false, "cheapest");
  records.delete(PROGRESS_RECORD);
}

/** Runs one relay for so long before each day's deadline. */
export class Runner {
  readonly #device: Starting<Device>;
  readonly relay: Switched;
  readonly #values: SectionValues<"cheapest">;
  #progress: Progress;
  /** In minutes since 1970. */
  #runs: Run[] = [];
  #opensAt = 0;
  #deadline = 0;
  #timer: TimerId | undefined;
  #tickedAt: number;
  #minute = 0;
  /** What the plan was made from. */
  #basis = "";
  /** As last seen. */
  #closed: boolean;
  #switched = false;
  #tripped = false;
  #refused = false;
  /** The settings were just changed, so the deadline may lie on any day. */
  #fresh: boolean;

  constructor(device: Starting<Device>, relay: Switched, values: SectionValues<"cheapest">, fresh: boolean) {
    this.#device = device;
    this.relay = relay;
    this.#values = values;
    this.#progress = (device.records.read(PROGRESS_RECORD) as Progress | undefined) ?? { day: 0, doneMs: 0 };
    this.#tickedAt = device.clock.now();
    this.#closed = relay.closed;
    this.#fresh = fresh;
    if (fresh || (this.#progress.byHand && !relay.closed)) this.#progress.byHand = undefined;
    this.tick();
  }

  stop(): void {
    this.#device.clock.cancel(this.#timer);
    this.save();
  }

  planAgain(): void {
    this.#basis = "";
  }

  report(): object {
    this.tick();
    const { byHand, doneMs, wanted } = this.#progress;
    let state = wanted ? (this.#closed ? "running" : "blocked") : this.leftMs > SLACK_MS ? "waiting" : "done";
    if (byHand !== undefined) state = byHand ? "on by hand" : "off by hand";
    return {
      state: this.#deadline ? state : "no date",
      deadline: this.#deadline ? isoTime(this.#deadline) : null,
      doneMinutes: Math.round(doneMs / MINUTE_MS),
      runs: this.#runs
        .filter(([, to]) => to > this.#minute && byHand !== false)
        .map(([from, to]) => ({ from: isoTime(from * MINUTE_MS), to: isoTime(to * MINUTE_MS) })),
    };
  }

  private get leftMs(): number {
    return this.#values.minutes * MINUTE_MS - this.#progress.doneMs;
  }

  /** On the clock's whole seconds. It looks further only when the minute, the prices or the relay have changed. */
  private tick(): void {
    const { calendar, clock, prices } = this.#device;
    const uptime = clock.now();
    const now = calendar.sure ? calendar.now()! : undefined;
    const minute = Math.floor((now ?? uptime) / MINUTE_MS);
    const progress = this.#progress;
    const { closed } = this.relay;
    const switched = closed !== this.#closed;
    const byHandCounts = progress.byHand && !this.#values.unbroken && now! > this.#opensAt;
    clock.cancel(this.#timer);
    this.#timer = clock.after(1000 - ((now ?? uptime) % 1000), () => this.tick());
    if (this.#closed && (progress.wanted || byHandCounts) && this.leftMs > 0)
      progress.doneMs += uptime - this.#tickedAt;
    this.#tickedAt = uptime;
    const basis = `${Math.floor(minute / 15)} ${prices?.revision}`;
    const over = progress.wanted && this.leftMs <= 0;
    if (!switched && !over && minute === this.#minute && basis === this.#basis) return;
    this.#minute = minute;
    const tripped = !closed && !this.relay.mayCloseByItself;
    // A trip, and the closing that ends it, are nobody's wish against the plan.
    if (switched)
      progress.byHand = tripped || this.#tripped || closed === !!progress.wanted ? undefined : closed;
    this.#switched ||= switched;
    this.#tripped = tripped;
    if (now === undefined) progress.wanted &&= !over;
    else {
      // Time that was lost, or gained, changes the plan too.
      if (switched || basis !== this.#basis || closed !== progress.wanted || now >= this.#deadline)
        this.plan(now);
      this.#progress.wanted =
        this.leftMs > 0 && this.#runs.some(([from, to]) => from <= minute && minute < to);
    }
    this.#basis = basis;
    const { wanted = false, byHand: on = wanted } = this.#progress;
    const mayAct = now !== undefined || over || (wanted && uptime >= DATELESS_MS);
    if (mayAct && on !== closed) this.command(on);
    this.#closed = this.relay.closed;
    this.#tripped &&= !this.#closed;
    this.save();
  }

  private plan(now: number): void {
    const { calendar, prices } = this.#device;
    const { deadline, earliest, unbroken } = this.#values;
    const minute = this.#minute;
    const atDeadline = (day: number): number => day * DAY_MS + readTimeOfDay(deadline) * MINUTE_MS;
    const before = this.#progress;
    let day = Math.floor((now + calendar.offsetAt(now)) / DAY_MS);
    if (calendar.epochOf(atDeadline(day)) <= now) day++;
    const underWay = unbroken && before.wanted && before.doneMs > 0 && this.leftMs > 0;
    // One run is not broken off at the deadline, and a clock that is put back does not bring a day again.
    const stays = day === before.day + 1 ? underWay && this.#closed : day === before.day - 1 && !this.#fresh;
    if (stays) day = before.day;
    // Who switched while the date was unknown meant the present day.
    const byHand = this.#deadline === 0 && this.#switched ? before.byHand : undefined;
    if (day !== before.day) this.#progress = { day, doneMs: 0, wanted: false, byHand };
    this.#fresh = false;
    this.#deadline = calendar.epochOf(atDeadline(day));
    this.#opensAt = calendar.epochOf(atDeadline(day) - windowMinutes(earliest, deadline) * MINUTE_MS);
    const running = this.#progress.wanted === true;
    const minutes = Math.ceil((this.leftMs - SLACK_MS) / MINUTE_MS);
    const end = this.#deadline / MINUTE_MS;
    // The night on which summer time starts may be too short for the run. Then it starts sooner.
    const opens = Math.min(this.#opensAt / MINUTE_MS, earliest ? end - this.#values.minutes : end);
    const from = Math.max(minute, opens);
    const origin = from - (from % 15);
    const count = Math.max(0, Math.ceil((end - origin) / 15));
    const quarters = prices?.expected((origin / 15) * QUARTER_MS, count) ?? new Array<number>(count).fill(0);
    const window: Run = [from - origin, end - origin];
    let runs: Run[] = [];
    if (minutes > 0 && !unbroken) runs = cheapestPieces(quarters, window, minutes, running);
    else if (minutes > 0)
      runs = [cheapestRun(quarters, this.#progress.doneMs > 0 ? [window[0], 0] : window, minutes)];
    this.#runs = runs.map(([start, stop]) => [origin + start, origin + stop]);
  }

  private command(on: boolean): void {
    const { entities, log } = this.#device;
    try {
      entities.command(numberedId("relay", this.relay.index), on, "cheapest", true);
      this.#refused = false;
    } catch (error) {
      if (!this.#refused) log.warn("cheapest", messageOf(error));
      this.#refused = true;
    }
  }

  private save(): void {
    const progress = { ...this.#progress, relay: this.relay.index };
    this.#device.records.keepJson(PROGRESS_RECORD, JSON.stringify(progress));
  }
}
