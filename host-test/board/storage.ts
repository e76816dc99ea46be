/** The flash chip: its bytes, its table, and the key-value stores that ESP-IDF keeps in it. */
import {
  decodeEntries,
  encodeEntries,
  TABLE_BYTES,
  TABLE_OFFSET,
  type TableEntry,
} from "../../modules/platform/partition-table.js";
import type { Flash, KeyValueStore, PartitionName } from "../../modules/platform/platform.js";
import type { Boot } from "./boot.js";
import { FlashChip, TABLE_LABEL } from "./flash/chip.js";
import { findData, isForeign, tableOf, type LayoutName } from "./flash/layouts.js";
import { NvsVolumes, OWN_NAMESPACE, type Place } from "./flash/nvs.js";
import {
  BLOCK,
  fileOf,
  loadJson,
  saveJson,
  type Damage,
  type Disk,
  type Partition,
} from "./flash/partition.js";

export type { Disk };

const HARDWARE_FILE = "hardware.json";

export type Operation = "write" | "erase" | "store" | "image" | "otadata" | "table";

/** What only a serial adapter or the factory changes. */
export interface Hardware {
  /** Tasmota's checks no image. Only Wattlet's and `esphome-rollback` roll one back. */
  bootloader: "wattlet" | "tasmota" | "esphome" | "esphome-rollback";
  secureBoot?: boolean;
  flashEncryption?: boolean;
  readonly megabytes: number;
}

/** A power cut that waits for the flash to be busy. */
export interface Tear {
  /** Whether the cut falls on this operation. */
  strikes(operation: Operation): boolean;
  /** From 0 to 1. */
  random(): number;
}

function sameTable(first: readonly TableEntry[], second: readonly TableEntry[]): boolean {
  return encodeEntries(first).join() === encodeEntries(second).join();
}

export class Storage {
  readonly chip: FlashChip;
  /** The layout by which the chip's memory is cut into files. */
  readonly cut: LayoutName;
  readonly volumes: NvsVolumes;
  readonly hardware: Hardware;
  readonly freshlyFlashed: boolean;
  /** Used once. */
  tear: Tear | undefined;
  /** Makes every write fail. */
  broken = false;
  storeWrites = 0;
  /** Without those of the activity, which has a budget of its own. */
  stateWrites = 0;
  #table: readonly TableEntry[] | undefined;
  readonly #cutPower: () => void;

  /**
   * A `layout` other than the disk's flashes the firmware anew. The stored data stays.
   * With `peer` and a disk that has no table, the chip is left empty, for that firmware.
   */
  constructor(disk: Disk | undefined, cutPower: () => void, layout?: LayoutName, peer?: Hardware) {
    const file = disk?.load(fileOf(TABLE_LABEL));
    const saved = file && decodeEntries(file);
    const forPeer = !saved && peer;
    const table = forPeer ? [] : saved && (!layout || peer) ? saved : tableOf(layout ?? "twin");
    this.#cutPower = cutPower;
    this.freshlyFlashed = !saved || !sameTable(saved, table);
    if (this.freshlyFlashed) {
      for (const label of [TABLE_LABEL, "otadata", "ota_0", "ota_1"]) disk?.replace(fileOf(label), undefined);
      if (forPeer) saveJson(disk, HARDWARE_FILE, peer);
      else disk?.replace(HARDWARE_FILE, undefined);
    }
    this.hardware =
      forPeer || (loadJson<Hardware>(disk, HARDWARE_FILE) ?? { bootloader: "wattlet", megabytes: 4 });
    this.cut = sameTable(table, tableOf("twin")) ? "twin" : "recovery";
    this.chip = new FlashChip(disk, this.cut, this.hardware.megabytes);
    this.volumes = new NvsVolumes(
      disk,
      isForeign(table) ? undefined : findData(table, "nvs"),
      this.freshlyFlashed,
    );
    this.chip.onChange = (address, length): void => {
      if (address < TABLE_OFFSET + BLOCK) this.#table = undefined;
      this.volumes.lose(address, length);
    };
    if (this.freshlyFlashed && !forPeer) this.chip.program(TABLE_OFFSET, encodeEntries(table));
  }

  /** As it stands in the flash now. */
  get table(): readonly TableEntry[] {
    return (this.#table ??= decodeEntries(this.chip.read(TABLE_OFFSET, TABLE_BYTES)));
  }

  get partitions(): Record<PartitionName, Partition> {
    const open = (name: PartitionName): Partition => this.chip.partitionAt(this.#find(name).offset);
    return { journal: open("journal"), history: open("history") };
  }

  /** What a firmware reads at an address. */
  readRaw(address: number, length: number): Uint8Array {
    return this.volumes.showPages(address, this.chip.read(address, length));
  }

  /** Wattlet's store. Without a boot, it is the bench's own access. */
  openStore(boot?: Boot): KeyValueStore {
    return this.openNvs(OWN_NAMESPACE, boot);
  }

  /** At `place`, or else in the table's `nvs`. A boot keeps to the table that it started with. */
  openNvs(namespace: string, boot?: Boot, place?: Place): KeyValueStore {
    const booted = boot && this.table;
    const put = (key: string, value: Uint8Array | undefined): void => {
      const table = booted ?? this.table;
      if (key.length > 15 || namespace.length > 15) throw new Error("ESP_ERR_NVS_KEY_TOO_LONG");
      // wattlet-update.c makes a peer's store read-only.
      if (!place && namespace === OWN_NAMESPACE && isForeign(table)) throw new Error("ESP_ERR_NOT_ALLOWED");
      this.operate(boot, "store", (damage) => {
        // ESP-IDF commits a value whole or not at all.
        if (damage && damage() & 1) return;
        this.storeWrites++;
        if (!/^act\d+$/.test(key)) this.stateWrites++;
        this.volumes.write(place ?? findData(table, "nvs")!, namespace, key, value);
      });
    };
    const placeNow = (): Place | undefined => place ?? findData(booted ?? this.table, "nvs");
    const read = (key: string): ArrayBuffer | undefined => {
      const nvs = placeNow();
      return nvs && (this.volumes.read(nvs, namespace, key)?.buffer as ArrayBuffer | undefined);
    };
    return {
      read,
      lengthOf: (key) => read(key)?.byteLength,
      freeBytes: () => {
        const nvs = placeNow();
        return nvs && this.volumes.freeBytes(nvs);
      },
      write: (key, value) => put(key, Uint8Array.from(value)),
      delete: (key) => put(key, undefined),
    };
  }

  openFlash(name: PartitionName, boot?: Boot): Flash {
    const { chip } = this;
    const { offset: start, size } = this.#find(name);
    const at = (offset: number, length: number): number => {
      if (offset < 0 || offset + length > size) throw new Error("outside the partition");
      return start + offset;
    };
    return {
      status: () => ({ blocks: size / BLOCK, blockLength: BLOCK }),
      read: (byteLength, offset) => this.readRaw(at(offset, byteLength), byteLength).buffer as ArrayBuffer,
      write: (bytes, offset) =>
        this.operate(boot, "write", (damage) => chip.program(at(offset, bytes.length), bytes, damage)),
      eraseBlock: (block) =>
        this.operate(boot, "erase", (damage) => chip.erase(at(block * BLOCK, BLOCK), damage)),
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

  #find(label: string): TableEntry {
    const entry = this.table.find((each) => each.label === label);
    if (!entry) throw new Error("can't find partition");
    return entry;
  }
}
