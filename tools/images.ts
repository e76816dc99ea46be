/** Turns what the SDK built into the files that people flash. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Refusal } from "../modules/core/errors.js";
import { parseChoice } from "../modules/core/schema.js";
import { VERSION } from "../modules/core/version.js";
import type { Chip } from "../modules/platform/platform.js";
import { chipName } from "../modules/profiles/pins.js";
import { PART_NAMES, type Part } from "./parts.js";
import { TARGETS } from "./project.js";

/** In MB. */
export type FlashSize = 4 | 8;

const CHIPS: readonly Chip[] = ["esp32", "esp32c3"];
/** Where each chip's ROM looks for the bootloader. */
const BOOTLOADER_OFFSET: Record<Chip, number> = { esp32: 0x1000, esp32c3: 0 };
const PARTITION_TABLE_OFFSET = 0x8000;
/** esp_partition_info_t. */
const ENTRY = { bytes: 32, magic: 0x50aa, offsetAt: 4, sizeAt: 8 };

export function parseChip(text: string): Chip {
  return parseChoice(CHIPS, text.replace(/[-_ ]/g, ""), "--chip");
}

export function imageName(chip: Chip, kind: "factory" | "ota"): string {
  return `wattlet-${chip}-${kind}.bin`;
}

export function parseFlashSize(text: string): FlashSize {
  return Number(parseChoice(["4", "8"], text.replace(/\s*mb?\s*$/i, ""), "--flash")) as FlashSize;
}

export function partitionTable(flash: FlashSize = 4): string {
  return join(TARGETS, flash === 8 ? "partitions-8mb.csv" : "partitions.csv");
}

/** The refusal says which flags would help. */
export function checkSize(bytes: number, flash: FlashSize, without: readonly Part[]): void {
  const { size } = partition("ota_0", flash);
  if (bytes <= size) return;
  const left = PART_NAMES.filter((part) => !without.includes(part));
  const lines = [`the firmware has ${bytes} bytes, and its slot ${size}.`];
  if (left.length > 0) lines.push(`Leave out what you do not need with --without (${left.join(", ")}).`);
  if (flash === 4) lines.push("For a board with 8 MB of flash, give --flash 8.");
  throw new Refusal(lines.join(" "));
}

export function partition(name: string, flash?: FlashSize): { offset: number; size: number } {
  const rows = readFileSync(partitionTable(flash), "utf8").split("\n");
  const [, , , offset, size] = rows.find((row) => row.startsWith(`${name},`))!.split(",");
  return { offset: Number(offset), size: Number(size) };
}

/** Where the last partition ends. Only a factory image has a partition table; any other gives 0. */
export function flashBytesNeeded(image: Buffer): number {
  let end = 0;
  for (let at = PARTITION_TABLE_OFFSET; at + ENTRY.bytes <= image.length; at += ENTRY.bytes) {
    if (image.readUInt16LE(at) !== ENTRY.magic) break;
    end = Math.max(end, image.readUInt32LE(at + ENTRY.offsetAt) + image.readUInt32LE(at + ENTRY.sizeAt));
  }
  return end;
}

/** Writes the factory image, the OTA image and the ESP Web Tools manifest, and returns their paths. */
export function packageImages(
  chip: Chip,
  built: string,
  out: string,
  flash: FlashSize = 4,
  without: readonly Part[] = [],
): string[] {
  const read = (name: string): Buffer => {
    if (existsSync(join(built, name))) return readFileSync(join(built, name));
    throw new Refusal(`ESP-IDF did not produce ${name}; its messages are above.`);
  };
  const app = read("xs_esp32.bin");
  const slot = partition("ota_0", flash);
  checkSize(app.length, flash, without);
  // Erased flash in the gaps: empty settings, and OTA data that selects the first slot.
  const factory = Buffer.alloc(slot.offset + app.length, 0xff);
  factory.set(read("bootloader.bin"), BOOTLOADER_OFFSET[chip]);
  factory.set(read("partition-table.bin"), PARTITION_TABLE_OFFSET);
  factory.set(app, slot.offset);

  mkdirSync(out, { recursive: true });
  const write = (name: string, content: Buffer | string): string => {
    writeFileSync(join(out, name), content);
    return join(out, name);
  };
  const images = [write(imageName(chip, "factory"), factory), write(imageName(chip, "ota"), app)];
  const builds = CHIPS.filter((each) => existsSync(join(out, imageName(each, "factory")))).map((each) => ({
    chipFamily: chipName(each),
    parts: [{ path: imageName(each, "factory"), offset: 0 }],
  }));
  const manifest = { name: "Wattlet", version: VERSION, new_install_prompt_erase: true, builds };
  return [...images, write("manifest.json", `${JSON.stringify(manifest, null, 2)}\n`)];
}
