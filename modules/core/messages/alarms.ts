import { frozen } from "../data/frozen.js";
import { isObject } from "../data/json.js";
import type { Entities, Entity } from "../entities/entities.js";
import type { Records } from "../storage/records.js";
import type { Calendar } from "../time/calendar.js";
import type { Clock } from "../time/clock.js";

/** One record for both lists, so that an alarm and its message are saved together or not at all. */
const FORMAT = frozen({ key: "alarms", version: 1 });
/** Past this many unacknowledged messages, the oldest is dropped. */
const MAX_PENDING = 12;

const ALARM = frozen({ id: "alarm", name: "Alarm", kind: "event", options: ["raised", "resolved"] });

export interface Alarm {
  readonly id: number;
  /** What raised it. Each source has at most one alarm at a time. */
  readonly source: string;
  readonly cause: string;
  readonly value: number | null;
  readonly limit: number;
  /** A bit for each relay that it holds open. */
  readonly relays: number;
}

export interface AlarmMessage extends Omit<Alarm, "relays"> {
  readonly event_type: "raised" | "resolved";
  /** ISO 8601. Null if the date was never known in that boot. */
  time: string | null;
  /** Seconds since boot. */
  readonly uptime: number;
}

interface Stored {
  count: number;
  active: Alarm[];
  pending: AlarmMessage[];
}

interface Needs {
  readonly calendar: Calendar;
  readonly clock: Clock;
  readonly entities: Entities;
  readonly records: Records;
}

/** A bit for each relay that a stored alarm holds open. */
export function relaysHeldOpen(records: Records): number {
  const stored = records.read(FORMAT) as Partial<Stored> | undefined;
  return (stored?.active ?? []).reduce((mask, { relays }) => mask | relays, 0);
}

/** Alarms that stand, and the messages about them that a broker has yet to acknowledge. Both outlast a restart. */
export class Alarms {
  /** Once a feature that can raise one has called `declare`. */
  entity: Entity | undefined;
  readonly #needs: Needs;
  readonly #stored: Stored;
  /** The last this many messages are from this boot. */
  #fresh = 0;

  constructor(needs: Needs) {
    const stored = needs.records.read(FORMAT);
    this.#needs = needs;
    this.#stored = { count: 0, active: [], pending: [], ...(isObject(stored) ? stored : {}) };
  }

  get active(): readonly Alarm[] {
    return this.#stored.active;
  }

  /** The oldest message that is not acknowledged. */
  get next(): AlarmMessage | undefined {
    return this.#stored.pending[0];
  }

  declare(): void {
    this.entity = this.#needs.entities.add(ALARM);
    this.#needs.calendar.changes.subscribe(() => this.#fresh > 0 && this.save());
  }

  raise(details: Omit<Alarm, "id">): Alarm {
    const alarm = { id: ++this.#stored.count, ...details };
    this.#stored.active.push(alarm);
    this.announce("raised", alarm, alarm.value);
    return alarm;
  }

  /** `value` is the reading now. */
  resolve(alarm: Alarm, value: number | null): void {
    this.#stored.active = this.#stored.active.filter((other) => other !== alarm);
    this.announce("resolved", alarm, value);
  }

  acknowledge(message: AlarmMessage): void {
    if (message !== this.next) return;
    this.#stored.pending.shift();
    this.save();
  }

  private announce(
    type: AlarmMessage["event_type"],
    { id, source, cause, limit }: Alarm,
    value: number | null,
  ): void {
    const { pending } = this.#stored;
    const uptime = Math.round(this.#needs.clock.now() / 1000);
    if (pending.push({ event_type: type, id, source, cause, value, limit, time: null, uptime }) > MAX_PENDING)
      pending.shift();
    this.#fresh++;
    this.save();
    this.entity?.report(type);
  }

  /** Dates this boot's messages first, if that can be done by now. */
  private save(): void {
    const { calendar, records } = this.#needs;
    const { pending } = this.#stored;
    this.#fresh = Math.min(this.#fresh, pending.length);
    for (const message of pending.slice(pending.length - this.#fresh))
      message.time ??= calendar.isoTimeOf(message.uptime * 1000);
    records.tryWrite(FORMAT, this.#stored);
  }
}
