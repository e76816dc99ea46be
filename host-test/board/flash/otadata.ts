/** The two esp_ota_select_entry_t by which the bootloader picks a slot, one in each block. */
import type { TableEntry } from "../../../modules/platform/partition-table.js";
import type { Boot } from "../boot.js";
import type { Storage } from "../storage.js";
import { findData, otaSlots } from "./layouts.js";
import { BLOCK } from "./partition.js";

export const NEW = 0;
export const PENDING_VERIFY = 1;
export const VALID = 2;
const INVALID = 3;
export const ABORTED = 4;
/** What a firmware without rollback writes. */
export const UNDEFINED = 0xffffffff;

const ENTRY_BYTES = 32;
const LABEL_AT = 4;
const STATE_AT = 24;
const CRC_AT = 28;
const ERASED = 0xffffffff;

export interface Selection {
  readonly block: number;
  readonly sequence: number;
  readonly state: number;
  /** seq_label, which ESP-IDF does not use. */
  readonly label?: Uint8Array;
}

/** The ROM's crc32_le, started from 0xFFFFFFFF, over the number's four bytes. */
function crcOf(sequence: number): number {
  let crc = sequence;
  for (let bit = 0; bit < 32; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return ~crc >>> 0;
}

export class Otadata {
  readonly #storage: Storage;
  readonly #offset: number;
  readonly #slots: number;

  constructor(storage: Storage, table: readonly TableEntry[]) {
    this.#storage = storage;
    this.#offset = findData(table, "otadata")!.offset;
    this.#slots = otaSlots(table).length;
  }

  /** The entries whose checksum fits. */
  get written(): Selection[] {
    return [0, 1].flatMap((block) => {
      const bytes = this.#storage.chip.read(this.#offset + block * BLOCK, ENTRY_BYTES);
      const entry = new DataView(bytes.buffer);
      const sequence = entry.getUint32(0, true);
      const whole = sequence !== ERASED && entry.getUint32(CRC_AT, true) === crcOf(sequence);
      const label = bytes.subarray(LABEL_AT, STATE_AT);
      return whole ? [{ block, sequence, state: entry.getUint32(STATE_AT, true), label }] : [];
    });
  }

  get active(): Selection | undefined {
    const [first, second] = this.written.filter(({ state }) => state !== INVALID && state !== ABORTED);
    return second && second.sequence > first!.sequence ? second : first;
  }

  slotOf({ sequence }: Selection): number {
    return ((sequence - 1) >>> 0) % this.#slots;
  }

  erase(boot: Boot | undefined, block: number): void {
    const storage = this.#storage;
    storage.operate(boot, "otadata", (damage) => storage.chip.erase(this.#offset + block * BLOCK, damage));
  }

  write(boot: Boot | undefined, { block, sequence, state, label }: Selection): void {
    const storage = this.#storage;
    const bytes = new Uint8Array(ENTRY_BYTES).fill(0xff);
    const entry = new DataView(bytes.buffer);
    entry.setUint32(0, sequence, true);
    if (label) bytes.set(label, LABEL_AT);
    entry.setUint32(STATE_AT, state, true);
    entry.setUint32(CRC_AT, crcOf(sequence), true);
    this.erase(boot, block);
    storage.operate(boot, "otadata", (damage) =>
      storage.chip.program(this.#offset + block * BLOCK, bytes, damage),
    );
  }

  /** As esp_ota_set_boot_partition, for one or two slots. */
  select(boot: Boot | undefined, slot: number, state = NEW): void {
    const active = this.active;
    if (!active) this.write(boot, { block: 0, sequence: slot + 1, state });
    else if (this.slotOf(active) === slot) this.write(boot, { ...active, state });
    else this.write(boot, { block: 1 - active.block, sequence: active.sequence + 1, state });
  }
}
