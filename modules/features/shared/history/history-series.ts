import { FlashRing, type RingLayout } from "../../../core/storage/flash-ring.js";
import type { Flash } from "../../../platform/platform.js";
import { decodeRecord, encodeMinute, encodeRecord, type HistoryRecord } from "./history-record.js";
import type { Stretch } from "./time-corrections.js";

export const MINUTE_MS = 60_000;
/** Records that are dated in one turn, so that the meter is not kept waiting. */
const DATED_AT_ONCE = 32;

export interface HistoryRow {
  /** The end of the interval. Undefined if the date was never known in that boot. */
  readonly epochMs: number | undefined;
  readonly power: number | null;
  readonly voltage: number | null;
  /** kWh since the row before. */
  readonly energy: number;
  readonly export: number;
}

/** The readings at one resolution. */
export class HistorySeries {
  /** The position of this boot's first record. */
  readonly bootPosition: number;
  /** Set by the owner, once it knows where both series stand. */
  corrections: { read(): { readonly stretches: readonly Stretch[] } } | undefined;
  readonly #ring: FlashRing;
  readonly #minutes: number;
  /** The positions of this boot's records that have no time yet, and the uptime of the first, in minutes. */
  #undated: number;
  #undatedEnd: number;
  #undatedUptime: number;
  #appendedAt = 0;

  /** `start` has the totals at boot. */
  constructor(flash: Flash, layout: RingLayout, minutes: number, start: HistoryRecord) {
    this.#ring = new FlashRing(flash, layout);
    this.#minutes = this.#undatedUptime = minutes;
    // The oldest record is never shown: it is what the next one's energy is counted from.
    if (this.#ring.end === 0) this.#ring.append(encodeRecord(start));
    this.bootPosition = this.#undated = this.#undatedEnd = this.#ring.end;
  }

  get end(): number {
    return this.#ring.end;
  }

  append(record: HistoryRecord, uptimeMs: number): void {
    this.#appendedAt = uptimeMs;
    if (record.minute === undefined) this.#undatedEnd++;
    this.#ring.append(encodeRecord(record));
  }

  /** The newest record before `end` that is whole. Its time is as it was written. */
  last(end = this.end): HistoryRecord | undefined {
    const ring = this.#ring;
    for (let position = end - 1; position >= ring.start; position--) {
      const record = decodeRecord(ring.read(position));
      if (record) return record;
    }
    return undefined;
  }

  /** This boot's record that is nearest to a moment. It goes by their number, so no date can mislead it. */
  near(uptimeMs: number): HistoryRecord | undefined {
    const end = this.end - Math.max(0, Math.round((this.#appendedAt - uptimeMs) / MINUTE_MS / this.#minutes));
    return end > this.bootPosition ? this.last(end) : undefined;
  }

  /** Gives some undated records their time. Returns whether more are left. */
  date(bootEpochMs: number): boolean {
    for (let left = DATED_AT_ONCE; left > 0 && this.#undated < this.#undatedEnd; left--) {
      const position = this.#undated++;
      const minute = Math.floor(bootEpochMs / MINUTE_MS) + this.#undatedUptime;
      this.#undatedUptime += this.#minutes;
      if (this.#ring.holds(position)) this.#ring.program(position, encodeMinute(minute));
    }
    return this.#undated < this.#undatedEnd;
  }

  /** Oldest first. Undefined stands for a stretch of work with no row, after which the caller may pause. */
  *rows(from: number, to: number): Generator<HistoryRow | undefined, void> {
    const ring = this.#ring;
    const everything = from === -Infinity && to === Infinity;
    const sideOf = (record: HistoryRecord | undefined): number | undefined => {
      if (record?.minute === undefined) return everything ? 0 : undefined;
      return record.minute * MINUTE_MS < from ? -1 : record.minute * MINUTE_MS > to ? 1 : 0;
    };
    const stretches = this.corrections?.read().stretches ?? [];
    const read = (position: number): HistoryRecord | undefined => {
      const record = decodeRecord(ring.read(position));
      let shift = 0;
      for (const each of stretches)
        if ((this.#minutes > 1 ? each.hours : each.minutes) <= position) shift = each.shift;
      return shift && record?.minute ? { ...record, minute: record.minute + shift } : record;
    };
    let before: HistoryRecord | undefined;
    for (let position = ring.start; position < ring.end; position++) {
      // Writing goes on while a slow client reads.
      position = Math.max(position, ring.start);
      if (position % DATED_AT_ONCE === 0) yield undefined;
      if (position < ring.start) continue;
      const record = read(position);
      const side = sideOf(record);
      if (position % ring.perBlock === 0) {
        const lastPosition = Math.min(position + ring.perBlock, ring.end) - 1;
        const held = ring.holds(position);
        const last = held ? read(lastPosition) : undefined;
        // A block that starts and ends on the same side of the range is passed over, unless time ran back in it.
        if (!held || (side && side === sideOf(last) && record!.minute! <= last!.minute!)) {
          position = lastPosition;
          before = last;
          continue;
        }
      }
      if (record && before && side === 0) yield rowOf(record, before);
      before = record ?? before;
    }
  }
}

function rowOf(
  { minute, watts, volts, imported, exported }: HistoryRecord,
  before: HistoryRecord,
): HistoryRow {
  return {
    epochMs: minute && minute * MINUTE_MS,
    power: Number.isNaN(watts) ? null : Math.round(watts * 100) / 100,
    voltage: Number.isNaN(volts) ? null : volts,
    energy: ((imported - before.imported) >>> 0) / 10_000,
    export: ((exported - before.exported) >>> 0) / 10_000,
  };
}
