import type { KeyValueStore } from "../../platform/platform.js";
import { crc32 } from "../data/crc32.js";
import { messageOf, Refusal } from "../data/errors.js";
import { isObject } from "../data/json.js";
import { decodeText, encodeText } from "../data/text.js";
import type { Log } from "../system/log.js";

/** ESP-IDF stores a value in entries of this size, with one for a heading and one for an index. */
const ENTRY_BYTES = 32;
/** A value that is spread over the store's pages takes a heading in each. */
const SPREAD_BYTES = 1024;
/**
 * Room for a second copy of the largest record, without which it could not be made smaller, and for the device's state
 * and Bluetooth's bonds to grow. However it is scattered, some page then has the 400 bytes that ESP-IDF wants for a start.
 */
const RESERVE_BYTES = 14 * 1024;
export const STORE_IS_FULL = "the storage is full; delete rules, names or other things that you do not need";

/** Names one stored value and the version of its format. */
export interface RecordFormat {
  readonly key: string;
  readonly version: number;
  /** It can be large, and the device runs without more of it. So it does not grow into the store's reserve. */
  readonly bulky?: true;
}

/** As a part declares it. */
export interface StoredRecord extends RecordFormat {
  /** There are this many, numbered from 0. */
  readonly count?: number;
  /** It holds what the user has set up. A factory reset erases it, and an image without its part reports it. */
  readonly usersOwn?: true;
}

/** Corrects a record's JSON as it is read. */
export type Mend = (json: string) => string;

export function keysOf({ key, count }: StoredRecord): string[] {
  return count ? Array.from({ length: count }, (_, index) => key + index) : [key];
}

/** One of a numbered record. */
export function nth({ key, version, bulky }: StoredRecord, index: number): RecordFormat {
  return { key: key + index, version, bulky };
}

/** A record of one entity's own. Keys are short, so a long id is replaced by its checksum. */
export function entityRecord(prefix: string, id: string): RecordFormat {
  const name = id.length > 13 ? crc32(encodeText(id), 0, id.length).toString(16) : id;
  return { key: `${prefix}.${name}`, version: 1 };
}

function bytesFor(length: number | undefined): number {
  return length === undefined ? 0 : (Math.ceil(length / ENTRY_BYTES) + 2) * ENTRY_BYTES;
}

/** JSON values in the key-value store, each saved as `{version, data}`. */
export class Records {
  /** Set while a restore is applied, which gives back more room than it takes. */
  declare reserveIsOpen?: boolean;
  readonly #store: KeyValueStore;
  readonly #log: Log;
  readonly #mend: Mend;

  constructor(store: KeyValueStore, log: Log, mend: Mend = String) {
    this.#mend = mend;
    this.#store = store;
    this.#log = log;
  }

  /** A record that cannot be read counts as missing, and is left as it is. */
  read({ key, version }: RecordFormat): unknown {
    try {
      const text = this.textOf(key);
      if (text === undefined) return undefined;
      const record: unknown = JSON.parse(this.#mend(text));
      if (isObject(record) && record.version === version) return record.data;
      this.#log.warn("store", `${key} has a format that this release does not know`);
    } catch {
      this.#log.error("store", `${key} is damaged`);
    }
    return undefined;
  }

  /** Whether there is one, readable or not. */
  has({ key }: RecordFormat): boolean {
    return this.#store.read(key) !== undefined;
  }

  /** What it takes of the store, or 0 if there is none. */
  sizeOf({ key }: Pick<RecordFormat, "key">): number {
    return bytesFor(this.#store.lengthOf?.(key));
  }

  /** With the reserve. */
  freeBytes(): number {
    return this.#store.freeBytes?.() ?? Infinity;
  }

  write(format: RecordFormat, data: unknown): void {
    this.put(format, encodeText(JSON.stringify({ version: format.version, data })));
  }

  /** For records whose loss must not stop the caller. */
  tryWrite(format: RecordFormat, data: unknown): boolean {
    try {
      this.write(format, data);
      return true;
    } catch (error) {
      this.#log.error("store", error);
      return false;
    }
  }

  /** As `tryWrite`, for data that is JSON already. It writes only what differs from the stored record. */
  keepJson(format: RecordFormat, json: string): boolean {
    const { key, version } = format;
    const text = `{"version":${version},"data":${json}}`;
    try {
      if (this.textOf(key) !== text) this.put(format, encodeText(text));
      return true;
    } catch (error) {
      this.#log.error("store", error);
      return false;
    }
  }

  delete({ key }: Pick<RecordFormat, "key">): void {
    this.#store.delete(key);
  }

  private put(format: RecordFormat, bytes: Uint8Array): void {
    try {
      const size = bytesFor(bytes.length);
      const left = this.freeBytes() - size;
      const old = format.bulky && left < RESERVE_BYTES && !this.reserveIsOpen ? this.sizeOf(format) : size;
      if (left < SPREAD_BYTES || (size > old && left + old < RESERVE_BYTES)) throw new Error(STORE_IS_FULL);
      this.#store.write(format.key, bytes);
    } catch (error) {
      throw new Refusal(`${format.key}: could not be saved (${messageOf(error)})`, 507);
    }
  }

  /** The bytes are free again once this returns. */
  private textOf(key: string): string | undefined {
    const bytes = this.#store.read(key);
    return bytes && decodeText(bytes);
  }
}
