/** The flash chip: raw partitions, and the key-value store that ESP-IDF keeps in one of them. */
import { decodeEntries, encodeEntries, type TableEntry } from "../../modules/platform/partition-table.js";
import type { Flash, KeyValueStore, PartitionName } from "../../modules/platform/platform.js";
import type { Boot } from "./boot.js";
import { tableOf, type LayoutName } from "./flash/layouts.js";
import { BLOCK, fileOf, Partition, type Damage, type Disk } from "./flash/partition.js";

export type { Disk };

const TABLE_FILE = "partition-table.bin";

export type Operation = "write" | "erase" | "store" | "image" | "otadata";

/** A power cut that waits for the flash to be busy. */
export interface Tear {
  /** Whether the cut falls on this operation. */
  strikes(operation: Operation): boolean;
  /** From 0 to 1. */
  random(): number;
}

export class Storage {
  readonly partitions: Record<PartitionName | "otadata", Partition>;
  readonly freshlyFlashed: boolean;
  /** Used once. */
  tear: Tear | undefined;
  /** Makes every write fail. */
  broken = false;
  storeWrites = 0;
  readonly #values = new Map<string, Uint8Array | undefined>();
  readonly #table: readonly TableEntry[];
  readonly #disk: Disk | undefined;
  readonly #cutPower: () => void;

  /** A `layout` other than the disk's flashes the firmware anew. The stored data stays. */
  constructor(disk: Disk | undefined, cutPower: () => void, layout?: LayoutName) {
    const saved = disk?.load(TABLE_FILE);
    const table = saved && !layout ? saved : encodeEntries(tableOf(layout ?? "twin"));
    this.#disk = disk;
    this.#cutPower = cutPower;
    this.#table = decodeEntries(table);
    this.freshlyFlashed = saved?.join() !== table.join();
    if (this.freshlyFlashed) {
      for (const label of ["otadata", "ota_0", "ota_1"]) disk?.replace(fileOf(label), undefined);
      disk?.replace(TABLE_FILE, table);
    }
    const open = (label: string): Partition => new Partition(label, this.sizeOf(label), disk);
    this.partitions = { journal: open("journal"), history: open("history"), otadata: open("otadata") };
  }

  sizeOf(label: string): number {
    const entry = this.#table.find((each) => each.label === label);
    if (!entry) throw new Error("can't find partition");
    return entry.size;
  }

  /** Without a boot, it is the bench's own access. */
  openStore(boot?: Boot): KeyValueStore {
    const put = (key: string, value: Uint8Array | undefined): void => {
      if (key.length > 15) throw new Error("ESP_ERR_NVS_KEY_TOO_LONG");
      this.operate(boot, "store", (damage) => {
        // ESP-IDF commits a value whole or not at all.
        if (damage && damage() & 1) return;
        this.storeWrites++;
        this.#values.set(key, value);
        this.#disk?.replace(`nvs-${key}`, value);
      });
    };
    return {
      read: (key) => {
        if (!this.#values.has(key)) this.#values.set(key, this.#disk?.load(`nvs-${key}`));
        return this.#values.get(key)?.slice().buffer;
      },
      write: (key, value) => put(key, Uint8Array.from(value)),
      delete: (key) => put(key, undefined),
    };
  }

  openFlash(name: PartitionName, boot?: Boot): Flash {
    const partition = this.partitions[name];
    return {
      status: () => ({ blocks: partition.erases.length, blockLength: BLOCK }),
      read: (byteLength, offset) => partition.read(byteLength, offset),
      write: (bytes, offset) =>
        this.operate(boot, "write", (damage) => partition.program(bytes, offset, damage)),
      eraseBlock: (block) => this.operate(boot, "erase", (damage) => partition.erase(block, damage)),
    };
  }

  /** Runs one operation on the flash, unless the power is gone; a tear may cut it short. */
  operate(boot: Boot | undefined, operation: Operation, perform: (damage?: Damage) => void): void {
    const tear = this.tear;
    if (boot && !boot.alive) return;
    if (this.broken) throw new Error(`${operation} failed`);
    if (!tear?.strikes(operation)) return perform();
    this.tear = undefined;
    const progress = tear.random();
    perform(() => (tear.random() < progress ? 0 : Math.floor(tear.random() * 256)));
    this.#cutPower();
  }
}
