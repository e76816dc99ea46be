/** The partition tables that a virtual device can be flashed with. A test holds them to the firmware's CSV files. */
import type { TableEntry } from "../../../modules/platform/partition-table.js";

export const LAYOUT_NAMES = ["twin", "recovery"] as const;
export type LayoutName = (typeof LAYOUT_NAMES)[number];

type Row = readonly [label: string, type: number, subtype: number, offset: number, size: number];

const COUNTERS: readonly Row[] = [
  ["journal", 1, 0x40, 0x380000, 0x20000],
  ["history", 1, 0x41, 0x3a0000, 0x60000],
];

const ROWS: Readonly<Record<LayoutName, readonly Row[]>> = {
  twin: [
    ["nvs", 1, 2, 0x9000, 0x15000],
    ["otadata", 1, 0, 0x1e000, 0x2000],
    ["ota_0", 0, 0x10, 0x20000, 0x1b0000],
    ["ota_1", 0, 0x11, 0x1d0000, 0x1b0000],
    ...COUNTERS,
  ],
  recovery: [
    ["peer", 1, 6, 0x9000, 0x5000],
    ["otadata", 1, 0, 0xe000, 0x2000],
    ["ota_1", 0, 0x11, 0x10000, 0x240000],
    ["ota_0", 0, 0x10, 0x250000, 0x110000],
    ["nvs", 1, 2, 0x360000, 0x18000],
    ["xs", 0x40, 1, 0x378000, 0x8000],
    ...COUNTERS,
  ],
};

export function tableOf(layout: LayoutName): TableEntry[] {
  return ROWS[layout].map(([label, type, subtype, offset, size]) => ({ label, type, subtype, offset, size }));
}
