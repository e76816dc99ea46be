import type { Alarm } from "../../core/messages/alarms.js";
import { nth, type RecordFormat, type Records } from "../../core/storage/records.js";

/** The newest recordings are kept, each in a record of its own. */
const KEPT = 4;
export const RECORDINGS_RECORD = Object.freeze({ key: "recording", version: 1, count: KEPT });

/** The readings around an alarm. */
export interface Recording extends Pick<Alarm, "id" | "source" | "cause" | "value" | "limit"> {
  readonly time: string | null;
  /** Seconds from the alarm, V, A and W. */
  readonly readings: (number | null)[][];
}

function formatOf(slot: number): RecordFormat {
  return nth(RECORDINGS_RECORD, slot % KEPT);
}

export function saveRecording(records: Records, recording: Recording): void {
  records.tryWrite(formatOf(recording.id), recording);
}

/** Oldest first, and one at a time, as each takes over 1 KB of heap. */
export function* loadRecordings(records: Records): Generator<Recording, void> {
  const read = (slot: number): Recording | undefined => records.read(formatOf(slot)) as Recording | undefined;
  const newest = Math.max(...Array.from({ length: KEPT }, (_, slot) => read(slot)?.id ?? 0));
  for (let slot = newest + 1; slot <= newest + KEPT; slot++) {
    const recording = read(slot);
    if (recording) yield recording;
  }
}
