/** The two esp_ota_select_entry_t by which the bootloader picks a slot, one in each block. */
import type { Boot } from "../boot.js";
import type { Storage } from "../storage.js";
import { BLOCK } from "./partition.js";

export const NEW = 0;
export const PENDING_VERIFY = 1;
export const VALID = 2;
export const INVALID = 3;
export const ABORTED = 4;

const ENTRY_BYTES = 32;
const STATE_AT = 24;
const CRC_AT = 28;
const ERASED = 0xffffffff;

export interface Selection {
  readonly block: number;
  readonly sequence: number;
  readonly state: number;
}

export function slotOf({ sequence }: Selection): number {
  return (sequence + 1) % 2;
}

/** The ROM's crc32_le, started from 0xFFFFFFFF, over the number's four bytes. */
function crcOf(sequence: number): number {
  let crc = sequence;
  for (let bit = 0; bit < 32; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return ~crc >>> 0;
}

export class Otadata {
  readonly #storage: Storage;

  constructor(storage: Storage) {
    this.#storage = storage;
  }

  /** The entries whose checksum fits. */
  get written(): Selection[] {
    return [0, 1].flatMap((block) => {
      const entry = new DataView(this.#storage.partitions.otadata.read(ENTRY_BYTES, block * BLOCK));
      const sequence = entry.getUint32(0, true);
      const whole = sequence !== ERASED && entry.getUint32(CRC_AT, true) === crcOf(sequence);
      return whole ? [{ block, sequence, state: entry.getUint32(STATE_AT, true) }] : [];
    });
  }

  get active(): Selection | undefined {
    const [first, second] = this.written.filter(({ state }) => state !== INVALID && state !== ABORTED);
    return second && second.sequence > first!.sequence ? second : first;
  }

  erase(boot: Boot | undefined, block: number): void {
    const storage = this.#storage;
    storage.operate(boot, "otadata", (damage) => storage.partitions.otadata.erase(block, damage));
  }

  write(boot: Boot | undefined, { block, sequence, state }: Selection): void {
    const storage = this.#storage;
    const bytes = new Uint8Array(ENTRY_BYTES).fill(0xff);
    const entry = new DataView(bytes.buffer);
    entry.setUint32(0, sequence, true);
    entry.setUint32(STATE_AT, state, true);
    entry.setUint32(CRC_AT, crcOf(sequence), true);
    this.erase(boot, block);
    storage.operate(boot, "otadata", (damage) =>
      storage.partitions.otadata.program(bytes, block * BLOCK, damage),
    );
  }

  /** As esp_ota_set_boot_partition. */
  select(boot: Boot, slot: number): void {
    const active = this.active;
    if (!active) this.write(boot, { block: 0, sequence: slot + 1, state: NEW });
    else if (slotOf(active) === slot) this.write(boot, { ...active, state: NEW });
    else this.write(boot, { block: 1 - active.block, sequence: active.sequence + 1, state: NEW });
  }
}
