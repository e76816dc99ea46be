/**
 * One stored reading, in 20 bytes, little-endian:
 *
 *    0  the end of its interval, in minutes since 1970 (27 bits), under the count of zeros in those bits
 *    4  the lifetime import and, at 8, export counters in 0.1 Wh, modulo 2^32
 *   12  the mean power in W, as a float; NaN if there was no reading
 *   16  the mean voltage in 0.1 V; 0xFFFF if there was none
 *   18  the low half of the CRC-32 of bytes 4 to 17
 *
 * The time is left erased while the date is unknown, and written later, so it has a check of its own.
 * A torn write only leaves ones where zeros should be, and no such damage gets past a count of zeros.
 */
import { crc32 } from "../../../core/data/crc32.js";

export const RECORD_BYTES = 20;
const MINUTE_BITS = 27;
const NO_VOLTAGE = 0xffff;

export interface HistoryRecord {
  readonly minute: number | undefined;
  readonly imported: number;
  readonly exported: number;
  readonly watts: number;
  readonly volts: number;
}

function withCheck(minute: number): number {
  let zeros = 0;
  for (let bit = 0; bit < MINUTE_BITS; bit++) zeros += ~(minute >> bit) & 1;
  return minute | (zeros << MINUTE_BITS);
}

export function encodeMinute(minute: number | undefined): Uint8Array {
  const bytes = new Uint8Array(4);
  new DataView(bytes.buffer).setInt32(0, minute === undefined ? -1 : withCheck(minute), true);
  return bytes;
}

export function encodeRecord({ minute, imported, exported, watts, volts }: HistoryRecord): Uint8Array {
  const bytes = new Uint8Array(RECORD_BYTES);
  const view = new DataView(bytes.buffer);
  bytes.set(encodeMinute(minute));
  view.setUint32(4, imported % 2 ** 32, true);
  view.setUint32(8, exported % 2 ** 32, true);
  view.setFloat32(12, watts, true);
  view.setUint16(16, volts >= 0 ? Math.min(Math.round(volts * 10), NO_VOLTAGE - 1) : NO_VOLTAGE, true);
  view.setUint16(18, crc32(bytes, 4, 18), true);
  return bytes;
}

export function decodeRecord(bytes: Uint8Array): HistoryRecord | undefined {
  const view = new DataView(bytes.buffer);
  if (view.getUint16(18, true) !== (crc32(bytes, 4, 18) & 0xffff)) return undefined;
  const time = view.getInt32(0, true);
  const minute = time & (2 ** MINUTE_BITS - 1);
  const tenths = view.getUint16(16, true);
  return {
    minute: withCheck(minute) === time ? minute : undefined,
    imported: view.getUint32(4, true),
    exported: view.getUint32(8, true),
    watts: view.getFloat32(12, true),
    volts: tenths === NO_VOLTAGE ? NaN : tenths / 10,
  };
}
