import type { Alarm } from "../../core/messages/alarms.js";
import { nth, type RecordFormat, type Records } from "../../core/storage/records.js";

/** The newest recordings are kept, each in a record of its own. */
export const KEPT = 4;
/** Not worth a write. */
const DRIFT_MS = 10_000;
export const RECORDINGS_RECORD = Object.freeze({ key: "recording", version: 1, count: KEPT, bulky: true });

/** The readings around an alarm. */
export interface Recording extends Pick<Alarm, "id" | "source" | "cause" | "value" | "limit"> {
  time: string | null;
  /** Seconds from the alarm, V, A and W. */
  readonly readings: (number | null)[][];
}

function formatOf(slot: number): RecordFormat {
  return nth(RECORDINGS_RECORD, slot % KEPT);
}

export function saveRecording(records: Records, recording: Recording): void {
  records.tryWrite(formatOf(recording.id), recording);
}

/** Gives a recording another time, if it is still kept. */
export function redateRecording(records: Records, id: number, time: string): void {
  const recording = records.read(formatOf(id)) as Recording | undefined;
  const near = Math.abs(Date.parse(recording?.time ?? "") - Date.parse(time)) <= DRIFT_MS;
  if (recording?.id === id && !near) saveRecording(records, { ...recording, time });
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
