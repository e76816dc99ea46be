import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import { numbered, type Value } from "../../core/entities/description.js";
import type { Control, Entity } from "../../core/entities/entities.js";
import type { Alarm } from "../../core/messages/alarms.js";
import type { Services } from "../../core/services.js";
import type { TimerId } from "../../core/time/clock.js";
import type { Switched, SwitchGuard } from "../../firmware/device.js";
import type { Profile } from "../../profiles/profile.js";
import { Limits, type Cause } from "./limits.js";
import { Recorder } from "./recorder.js";

const PROTECTION = frozen({ id: "protection", name: "Protection", kind: "sensor" });
const RESET = frozen({
  id: "reset_protection",
  name: "Reset protection",
  kind: "button",
  category: "config",
});
const ALL_WELL = "ok";

/** Trips count as a series until the load has run this long without one. */
const CALM_MS = 10 * 60_000;
/** After this many beyond the retries, "on" is refused: an automation must not keep closing onto a fault. */
const TRIPS_UNTIL_LOCKOUT = 3;

/** Opens one channel's relays when a limit is broken, and keeps them open. With no relay, it only alarms. */
export class Guard implements SwitchGuard, Control {
  readonly #services: Services;
  readonly #switches: readonly Switched[];
  readonly #limits: Limits;
  readonly #recorder: Recorder;
  readonly #entity: Entity;
  #holdMs = 0;
  #brokenSince: number | undefined;
  #alarm: Alarm | undefined;
  #trips = 0;
  #closedAt = 0;
  #retry: TimerId | undefined;

  constructor(services: Services, channel: number, switches: readonly Switched[], rated: Profile["limits"]) {
    const { alarms, entities, settings } = services;
    const description = numbered(PROTECTION, channel);
    this.#services = services;
    this.#switches = switches;
    this.#limits = new Limits(entities, channel);
    this.#recorder = new Recorder(services);
    this.#entity = entities.add(description);
    if (switches.length > 0) entities.add(numbered(RESET, channel), null, this);
    for (const each of switches) each.guard = this;
    this.show(alarms.active.find(({ source }) => source === description.id));
    settings.follow("protection", (values) => {
      this.#limits.configure(values, rated);
      this.#holdMs = values.holdTime * 1000;
    });
  }

  onReading(now: number): void {
    this.#recorder.add(this.#limits);
    const cause = this.#limits.broken();
    if (cause) return this.onBroken(cause, now);
    this.#brokenSince = undefined;
    if (this.#alarm && this.#switches.length === 0) this.resolve();
  }

  checkClose(automatic: boolean): string | undefined {
    if (!this.#alarm) return undefined;
    const standing = this.standingCause();
    const { retries } = this.#services.settings.get("protection");
    if (standing) return `held open by ${standing}`;
    if (automatic) return `tripped by ${this.#alarm.cause}; only a person can switch it on`;
    return this.#trips < retries + TRIPS_UNTIL_LOCKOUT
      ? undefined
      : `tripped ${this.#trips} times in a row; reset the protection first`;
  }

  onCommand(closed: boolean): void {
    const { clock } = this.#services;
    clock.cancel(this.#retry);
    if (!closed || !this.#alarm) return;
    this.#closedAt = clock.now();
    this.resolve();
  }

  check(_pressed: Value, automatic: boolean): void {
    if (automatic && this.#alarm) throw new Refusal("reset_protection: only a person can press it", 409);
    const standing = this.#alarm && this.standingCause();
    if (standing) throw new Refusal(`reset_protection: the ${standing} is still there`, 409);
  }

  /** The reset button. The relay stays open. */
  set(): void {
    this.#services.clock.cancel(this.#retry);
    this.#trips = 0;
    if (this.#alarm) this.resolve();
  }

  /** A fault that opening the relay does not take away. */
  private standingCause(): Cause | undefined {
    const cause = this.#limits.broken();
    return cause === "overpower" || cause === "overcurrent" ? undefined : cause;
  }

  private onBroken(cause: Cause, now: number): void {
    const closed = this.#switches.filter((each) => each.closed);
    if (this.#alarm || (closed.length === 0 && this.#switches.length > 0))
      return void (this.#brokenSince = undefined);
    if (now - (this.#brokenSince ??= now) < this.#holdMs) return;
    for (const each of closed) each.set(false);

    const { alarms, log, settings } = this.#services;
    const [value, limit] = [this.#limits.readingFor(cause), this.#limits[cause]];
    const relays = this.#switches.reduce((mask, { index }) => mask | (1 << index), 0);
    this.show(alarms.raise({ source: this.#entity.description.id, cause, value, limit, relays }));
    this.#recorder.start(this.#alarm!);
    log.warn("protection", `${cause}: ${value}, against a limit of ${limit}`);
    this.#brokenSince = undefined;
    this.#trips = now - this.#closedAt < CALM_MS ? this.#trips + 1 : 1;
    if (closed.length > 0 && this.#trips <= settings.get("protection").retries) this.retryLater(closed);
  }

  private retryLater(switches: readonly Switched[]): void {
    const { clock, settings } = this.#services;
    this.#retry = clock.after(settings.get("protection").retryDelay * 1000, () => {
      if (this.standingCause()) this.retryLater(switches);
      else for (const each of switches) each.set(true);
    });
  }

  private resolve(): void {
    const alarm = this.#alarm!;
    this.#services.alarms.resolve(alarm, this.#limits.readingFor(alarm.cause));
    this.show(undefined);
  }

  private show(alarm: Alarm | undefined): void {
    this.#alarm = alarm;
    this.#entity.report(alarm?.cause ?? ALL_WELL);
    this.#services.status.setFault(this.#entity.description.id, alarm !== undefined);
  }
}
