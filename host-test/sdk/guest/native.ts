/** The bindings of probe.c. */

export function environment(this: unknown, name: string): string {
  return native<string>("probe_environment").call(this, name);
}

export function print(this: unknown, line: string): void {
  return native("probe_print").call(this, line);
}

export function watchPeaks(this: unknown): void {
  return native("probe_watch_peaks").call(this);
}

type HeapFigures = [slots: number, chunks: number, peakSlots: number, peakChunks: number, stack: number];

export function readHeap(this: unknown): HeapFigures {
  return native<HeapFigures>("probe_heap").call(this);
}

export function readRecord(this: unknown, key: string): ArrayBuffer | undefined {
  return native<ArrayBuffer | undefined>("probe_read_record").call(this, key);
}

/** Without a value, it deletes. */
export function writeRecord(this: unknown, key: string, value?: Uint8Array): void {
  return native("probe_write_record").call(this, key, value);
}
