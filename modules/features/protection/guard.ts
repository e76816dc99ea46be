import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import type { Value } from "../../core/entities/description.js";
import type { Control, Entity } from "../../core/entities/entities.js";
import type { Alarm } from "../../core/messages/alarms.js";
import { nth } from "../../core/storage/records.js";
import type { TimerId } from "../../core/time/clock.js";
import type { Device, Starting, Switched, SwitchGuard } from "../../firmware/device.js";
import { deadlinesOf, pendingIn, retryKey } from "../shared/deadlines.js";
import { MAX_OUTLETS, ofOutlet, outletIn, outletsOf, withOutlets } from "../shared/outlets.js";
import { CAUSES, type Cause, type Limits } from "./limits.js";
import { Recorder } from "./recorder.js";

const ALL_WELL = "ok";
const PROTECTION = frozen({
  id: "protection",
  name: "Protection",
  kind: "sensor",
  options: [ALL_WELL, ...CAUSES],
});
/** Among several outlets, one may also be switched off for their sum. */
const OUTLET_PROTECTIONS = withOutlets({
  ...PROTECTION,
  options: [...PROTECTION.options, "total_overcurrent", "total_overpower"],
});
const TOTAL_PROTECTION = frozen({ ...PROTECTION, id: "protection_total", name: "Protection, all outlets" });
const RESET = frozen({
  id: "reset_protection",
  name: "Reset protection",
  kind: "button",
  category: "config",
});

/** Trips count as a series until the load has run this long without one. */
const CALM_MS = 10 * 60_000;
/** After this many beyond the retries, "on" is refused: an automation must not keep closing onto a fault. */
const TRIPS_UNTIL_LOCKOUT = 3;
/** After a start, a retry leaves the meter this long for its first readings. */
const FIRST_READINGS_MS = 5000;
const LOOK_AGAIN_MS = 1000;

/** The trips of the present series, for each outlet, and for the relays that have no meter. */
export const TRIPS_RECORD = frozen({ key: "trips", version: 1, count: MAX_OUTLETS + 1 });

/** Opens one channel's relays when a limit is broken, and keeps them open. With no relay, it only alarms. */
export class Guard implements SwitchGuard, Control {
  readonly limits: Limits;
  holdMs = 0;
  readonly #services: Starting<Device>;
  readonly #channel: number;
  readonly #switches: readonly Switched[];
  /** Without a relay, a further outlet has none until it has a limit. */
  declare private recorder?: Recorder;
  readonly #entity: Entity;
  #brokenSince: number | undefined;
  #alarm: Alarm | undefined;
  #trips: number;
  declare private calm?: TimerId;
  declare private retry?: TimerId;

  /** With no `channel` it watches the sum of all, and has no relays. */
  constructor(services: Starting<Device>, limits: Limits, switches: readonly Switched[], channel?: number) {
    const { alarms, entities } = services;
    // By the profile, so that the name stays while the meter cannot start.
    const outlets = outletsOf(services.profiles.chosen.meter);
    const description =
      channel === undefined
        ? TOTAL_PROTECTION
        : outlets > 1
          ? outletIn(OUTLET_PROTECTIONS, channel, outlets)
          : PROTECTION;
    this.#services = services;
    this.#channel = channel ?? 0;
    this.#trips = channel === undefined ? 0 : Number(services.records.read(nth(TRIPS_RECORD, channel))) || 0;
    this.#switches = switches;
    this.limits = limits;
    if (channel === 0 || switches.length > 0 || limits.voltage) this.recorder = new Recorder(services);
    this.#entity = entities.add(description);
    if (switches.length > 0) entities.add(ofOutlet(RESET, this.#channel, outlets), null, this);
    for (const each of switches) each.guard = this;
    this.show(alarms.active.find(({ source }) => source === description.id));
    this.resumeRetry();
    if (!this.#alarm) this.awaitCalm();
  }

  get hasRelay(): boolean {
    return this.#switches.length > 0;
  }

  get closed(): boolean {
    return this.#switches.some((each) => each.closed);
  }

  onReading(now: number): void {
    const { limits } = this;
    if (!this.recorder && Math.min(limits.overpower, limits.overcurrent) < Infinity)
      this.recorder = new Recorder(this.#services);
    this.recorder?.add(limits);
    const cause = limits.broken();
    if (cause) return this.onBroken(cause, now);
    this.#brokenSince = undefined;
    if (this.#alarm && this.#switches.length === 0 && this.hasReading()) this.resolve();
  }

  checkClose(automatic: boolean): string | undefined {
    if (!this.#alarm) return undefined;
    const standing = this.standingCause();
    const { retries } = this.#services.settings.get("protection");
    if (standing) return `kept off by ${standing}`;
    if (automatic) return `tripped by ${this.#alarm.cause}; only a person can switch it on`;
    return this.#trips < retries + TRIPS_UNTIL_LOCKOUT
      ? undefined
      : `tripped ${this.#trips} times in a row; reset the protection first`;
  }

  onCommand(closed: boolean): void {
    if (!closed || !this.#alarm) return;
    this.cancelRetry();
    this.awaitCalm();
    this.resolve();
  }

  check(_pressed: Value, automatic: boolean): void {
    if (automatic && this.#alarm) throw new Refusal("reset_protection: only a person can press it", 409);
    const standing = this.#alarm && this.standingCause();
    if (standing) throw new Refusal(`reset_protection: the ${standing} is still there`, 409);
  }

  /** The reset button. The relay stays open. */
  set(): void {
    this.cancelRetry();
    this.count(0);
    if (this.#alarm) this.resolve();
  }

  /** A reading that is unknown does not show that the alarm's cause has gone. */
  private hasReading(): boolean {
    return this.limits.readingFor(this.#alarm!.cause) !== null;
  }

  /** A fault that opening the relay does not take away. */
  private standingCause(): Cause | undefined {
    const cause = this.limits.broken();
    return cause === "overpower" || cause === "overcurrent" ? undefined : cause;
  }

  private onBroken(cause: Cause, now: number): void {
    if (this.#alarm || (this.hasRelay && !this.closed)) this.#brokenSince = undefined;
    else if (now - (this.#brokenSince ??= now) >= this.holdMs)
      this.trip(cause, this.limits.readingFor(cause), this.limits[cause]);
  }

  trip(cause: string, value: number | null, limit: number): void {
    const closed = this.#switches.filter((each) => each.closed);
    for (const each of closed) each.set(false, "protection");

    const { alarms, clock, log, settings } = this.#services;
    const relays = this.#switches.reduce((mask, { index }) => mask | (1 << index), 0);
    this.show(alarms.raise({ source: this.#entity.description.id, cause, value, limit, relays }));
    this.recorder?.start(this.#alarm!);
    log.warn("protection", `${cause}: ${value}, against a limit of ${limit}`);
    this.#brokenSince = undefined;
    if (closed.length === 0) return;
    clock.cancel(this.calm);
    this.count(this.#trips + 1);
    if (this.#trips <= settings.get("protection").retries) this.retryLater(closed);
    else for (const each of closed) each.cancelCountdown();
  }

  private count(trips: number): void {
    if (trips !== this.#trips) this.#services.records.tryWrite(nth(TRIPS_RECORD, this.#channel), trips);
    this.#trips = trips;
  }

  private awaitCalm(): void {
    if (this.#trips > 0) this.calm = this.#services.clock.after(CALM_MS, () => this.count(0));
  }

  private retryLater(switches: readonly Switched[]): void {
    const ms = this.#services.settings.get("protection").retryDelay * 1000;
    for (const { index } of switches) deadlinesOf(this.#services).set(retryKey(index), ms);
    this.retryIn(ms, switches);
  }

  private resumeRetry(): void {
    const pending = pendingIn(this.#services);
    if (!pending) return;
    const waiting: Switched[] = [];
    for (const each of this.#switches) {
      if (!this.#alarm) pending.clear(retryKey(each.index));
      if (
        pending.resume(retryKey(each.index), (ms) => this.retryIn(Math.max(ms, FIRST_READINGS_MS), waiting))
      )
        waiting.push(each);
    }
  }

  private retryIn(ms: number, planned: readonly Switched[]): void {
    const { clock, settings } = this.#services;
    clock.cancel(this.retry);
    this.retry = clock.after(ms, () => {
      // An off calls off the retry of its own relay alone.
      const switches = planned.filter(({ index }) => this.#services.deadlines?.has(retryKey(index)));
      if (switches.length === 0 || this.#trips > settings.get("protection").retries) this.cancelRetry();
      else if (this.standingCause() || !this.hasReading()) this.retryLater(switches);
      else if (switches.some(({ resting }) => resting)) this.retryIn(LOOK_AGAIN_MS, switches);
      else for (const each of switches) each.set(true, "retry");
    });
  }

  private cancelRetry(): void {
    const { clock, deadlines } = this.#services;
    if (!this.retry) return;
    clock.cancel(this.retry);
    this.retry = undefined;
    for (const { index } of this.#switches) deadlines?.clear(retryKey(index));
  }

  private resolve(): void {
    const alarm = this.#alarm!;
    this.#services.alarms.resolve(alarm, this.limits.readingFor(alarm.cause));
    this.show(undefined);
  }

  private show(alarm: Alarm | undefined): void {
    this.#alarm = alarm;
    this.#entity.report(alarm?.cause ?? ALL_WELL);
    this.#services.status.setFault(this.#entity.description.id, alarm !== undefined);
  }
}
