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

/** The MQTT broker, the Home Assistant behind it, and the clients of the ESPHome API. */
export type Reader = "broker" | "assistant" | "esphome";

/** The Home Assistant behind the broker has said that it is offline. It may have come back while we were not listening. */
type Away = "sure" | "maybe" | undefined;

interface Stored {
  count: number;
  active: Alarm[];
  pending: AlarmMessage[];
  /** How many of the pending messages each reader has. A message goes when all have it. */
  read: Partial<Record<Reader, number>>;
  away?: Away;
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

/** Alarms that stand, and the messages about them that have yet to reach their readers. Both outlast a restart. */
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
    this.#stored = { count: 0, active: [], pending: [], read: {}, ...(isObject(stored) ? stored : {}) };
    // A release that knows of no readers may have shortened the list.
    this.drop(0);
  }

  get active(): readonly Alarm[] {
    return this.#stored.active;
  }

  get away(): Away {
    return this.#stored.away;
  }

  set away(away: Away) {
    if (away === this.#stored.away) return;
    this.#stored.away = away;
    this.save();
  }

  /** The oldest message that the reader does not have, or the one after `sent` if that is later. */
  next(reader: Reader, sent?: AlarmMessage): AlarmMessage | undefined {
    const { pending, read } = this.#stored;
    return pending[Math.max(read[reader] ?? pending.length, sent ? pending.indexOf(sent) + 1 : 0)];
  }

  /** A new reader starts at the oldest message, or with `fromNow` after the last. The next save stores it. */
  setReader(reader: Reader, wanted: boolean, fromNow = false): void {
    const { pending, read } = this.#stored;
    if (wanted) read[reader] ??= fromNow ? pending.length : 0;
    else delete read[reader];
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

  /** These readers have the message, and all before it. */
  acknowledge(message: AlarmMessage, ...readers: Reader[]): void {
    const { pending, read } = this.#stored;
    for (const reader of readers)
      if (reader in read) read[reader] = Math.max(read[reader]!, pending.indexOf(message) + 1);
    this.dropWhatAllHave();
  }

  /** The reader has just what the other has, whether that is more or less than before. */
  align(reader: Reader, other: Reader): void {
    const { read } = this.#stored;
    if (read[reader] === read[other]) return;
    read[reader] = read[other];
    this.dropWhatAllHave();
  }

  private dropWhatAllHave(): void {
    const counts = Object.values(this.#stored.read);
    if (counts.length > 0) this.drop(Math.min(...counts));
    this.save();
  }

  private drop(count: number): void {
    const { pending, read } = this.#stored;
    pending.splice(0, count);
    for (const reader of Object.keys(read) as Reader[])
      read[reader] = Math.min(pending.length, Math.max(0, read[reader]! - count));
  }

  private announce(
    type: AlarmMessage["event_type"],
    { id, source, cause, limit }: Alarm,
    value: number | null,
  ): void {
    const { pending } = this.#stored;
    const uptime = Math.round(this.#needs.clock.now() / 1000);
    if (pending.push({ event_type: type, id, source, cause, value, limit, time: null, uptime }) > MAX_PENDING)
      this.drop(1);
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
      message.time = calendar.isoTimeOf(message.uptime * 1000);
    records.tryWrite(FORMAT, this.#stored);
  }
}
