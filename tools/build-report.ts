/** What a build takes of the chip, and what its layout means for the owner. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Chip } from "../modules/platform/platform.js";
import type { Linked } from "./esp-idf.js";
import { Table } from "./layouts.js";
import { PROJECT } from "./project.js";

/** With more, too little heap is left for Wi-Fi, Bluetooth and TLS together. */
const C3_STATIC_RAM_BUDGET = 97_000;

function row(name: string, used: number, limit: number): string {
  const [bytes, room] = [used, limit].map((count) => count.toLocaleString("en").padStart(9));
  const verdict = used > limit ? ", TOO MUCH" : "";
  return `  ${name.padEnd(16)}${bytes} of ${room} bytes (${Math.round((100 * used) / limit)} %${verdict})`;
}

/** From the start of a memory region of the linker's to a symbol in it. */
function usedOf(map: string, region: string, end: string): [used: number, size: number] {
  const [, origin, size] = new RegExp(`^${region}\\s+(0x\\w+)\\s+(0x\\w+)`, "m").exec(map) ?? [];
  const [, address] = new RegExp(`^\\s+(0x\\w+)\\s+${end} = `, "m").exec(map) ?? [];
  return [Number(address) - Number(origin), Number(size)];
}

function ramRows(chip: Chip, map: string): string[] {
  // On the C3 code and data share one RAM, and the data's region begins with a gap for the code.
  const [data, dataRoom] = usedOf(map, "dram0_0_seg", "_bss_end");
  if (Number.isNaN(data)) return ["  Static RAM      unknown: the linker's map has another form"];
  if (chip === "esp32c3") return [row("Static RAM", data, C3_STATIC_RAM_BUDGET)];
  return [row("Static RAM", data, dataRoom), row("Code in RAM", ...usedOf(map, "iram0_0_seg", "_iram_end"))];
}

function layoutLines({ layout, flash }: Table, mainBytes: number): string[] {
  if (layout === "twin")
    return ["Layout: twin. There are two slots, so an update that fails ends in the previous firmware."];
  const twinSlot = new Table("twin", flash).main.size;
  const lines = [
    "Layout: recovery. There is one large slot, and a small recovery image that installs updates.",
    "An update that fails ends in the recovery image, on the network and ready for another try.",
  ];
  if (mainBytes > twinSlot)
    lines.push(
      `The firmware is too large for the twin layout's ${twinSlot / 1024} KB. A device that was flashed with that`,
      "layout needs a build with --without, or to be flashed again.",
    );
  return lines;
}

export function describeBuild(
  chip: Chip,
  table: Table,
  main: Linked,
  recovery: Buffer | undefined,
): string[] {
  const { creation } = JSON.parse(readFileSync(join(PROJECT, "manifest.json"), "utf8")) as {
    creation: { static: number };
  };
  return [
    ...layoutLines(table, main.image.length),
    "",
    row("Firmware", main.image.length, table.main.size),
    ...(recovery ? [row("Recovery image", recovery.length, table.find("ota_0").size)] : []),
    ...ramRows(chip, main.map),
    `  XS block        ${creation.static.toLocaleString("en").padStart(9)} bytes, taken from the heap at boot`,
  ];
}
