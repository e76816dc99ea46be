/** The flash layouts, from their CSV files, and the bytes that set a chip up with one. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { parseChoice } from "../modules/core/data/schema.js";
import type { Layout } from "../modules/core/update/updater.js";
import { encodeEntries, TABLE_BYTES, type TableEntry } from "../modules/platform/partition-table.js";
import { TARGETS } from "./project.js";

export type { Layout };

/** In MB. */
export type FlashSize = 4 | 8;

/** ESP-IDF's names for types and subtypes. */
const NUMBERS: Readonly<Record<string, number>> = {
  app: 0,
  data: 1,
  ota: 0,
  nvs: 2,
  undefined: 6,
  ota_0: 0x10,
  ota_1: 0x11,
};
/** esp_ota_select_entry_t. */
const SELECTION = { stateAt: 24, crcAt: 28, valid: 2 };

export function parseFlashSize(text: string): FlashSize {
  return Number(parseChoice(["4", "8"], text.replace(/\s*mb?\s*$/i, ""), "--flash")) as FlashSize;
}

export function parseLayout(text: string): Layout {
  return parseChoice(["twin", "recovery"], text, "--layout");
}

export class Table {
  readonly layout: Layout;
  readonly flash: FlashSize;
  readonly csv: string;
  readonly entries: readonly TableEntry[];

  constructor(layout: Layout, flash: FlashSize) {
    const suffix = layout === "recovery" ? "-recovery" : flash === 8 ? "-8mb" : "";
    this.layout = layout;
    this.flash = flash;
    this.csv = readFileSync(join(TARGETS, `partitions${suffix}.csv`), "utf8");
    this.entries = (this.csv.match(/^\w.*/gm) ?? []).map((row) => {
      const [label, ...cells] = row.split(",").map((cell) => cell.trim());
      const [type, subtype, offset, size] = cells.map((cell) => NUMBERS[cell] ?? Number(cell));
      return { label: label!, type: type!, subtype: subtype!, offset: offset!, size: size! };
    });
  }

  /** The number of the slot that the firmware is flashed to. */
  get mainSlot(): number {
    return this.layout === "recovery" ? 1 : 0;
  }

  get main(): TableEntry {
    return this.find(`ota_${this.mainSlot}`);
  }

  find(label: string): TableEntry {
    return this.entries.find((entry) => entry.label === label)!;
  }

  /** With the MD5 entry, which other firmwares insist on. */
  toBytes(): Buffer {
    const entries = encodeEntries(this.entries);
    const check = Buffer.alloc(16, 0xff).fill(0xeb, 0, 2);
    const bytes = Buffer.alloc(TABLE_BYTES, 0xff);
    Buffer.concat([entries, check, createHash("md5").update(entries).digest()]).copy(bytes);
    return bytes;
  }

  /** OTA data that starts the firmware's slot. */
  otadata(): Buffer {
    const bytes = Buffer.alloc(this.find("otadata").size, 0xff);
    bytes.writeUInt32LE(this.mainSlot + 1);
    bytes.writeUInt32LE(SELECTION.valid, SELECTION.stateAt);
    bytes.writeUInt32LE(crc32(bytes.subarray(0, 4), 0xffffffff), SELECTION.crcAt);
    return bytes;
  }
}
