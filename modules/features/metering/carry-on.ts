import type { Journal } from "../../core/storage/journal.js";
import type { Records } from "../../core/storage/records.js";
import type { History } from "../shared/history/history.js";
import { METER_OFFSETS_RECORD } from "../shared/history/offsets.js";

/**
 * Another profile sums other counters. Returns the mWh to add to this one's import and export, so that days, history
 * and cost go on from where they stood. `outlets` is how many of them count in each direction.
 */
export function carryOn(
  records: Records,
  journal: Journal,
  history: History | undefined,
  outlets: readonly number[],
): number[] {
  const stored = records.read(METER_OFFSETS_RECORD);
  const former = (Array.isArray(stored) ? stored : [0, 0, ...outlets]) as number[];
  const last = history?.minutes.last();
  const offsets = outlets.map((count, direction) => {
    const sumOf = (channels: number): number => {
      let sum = 0;
      for (let at = 0; at < channels; at++) sum += journal.read(2 * at + direction);
      return sum;
    };
    if (former.length > 2) return former[direction]! + sumOf(former[2 + direction]!) - sumOf(count);
    // Only the history knows where a utility meter left off.
    return last ? 100 * (direction ? last.exported : last.imported) - sumOf(count) : 0;
  });
  records.keepJson(METER_OFFSETS_RECORD, JSON.stringify([...offsets, ...outlets]));
  return offsets;
}
