/** Writes SML files. An element is its bytes. */
import type { Mains } from "../../mains.js";
import { reflectedCrc } from "./crc.js";

export type Element = readonly number[];

const ESCAPE = [0x1b, 0x1b, 0x1b, 0x1b] as const;
const ABSENT = [0x01] as const;
/** Electricity, the maker WTL, and a serial number. */
export const SERVER_ID = [0x0a, 0x01, 0x57, 0x54, 0x4c, 0x00, 0x00, 0xbc, 0x61, 0x4e] as const;

/** A length takes a byte for every four bits. */
function head(type: number, length: number, countsItself: boolean): number[] {
  let size = 1;
  while (length + (countsItself ? size : 0) >= 16 ** size) size++;
  const total = length + (countsItself ? size : 0);
  const bytes: number[] = [];
  for (let at = 0; at < size; at++)
    bytes.push((at < size - 1 ? 0x80 : 0) | (at === 0 ? type : 0) | ((total >> (4 * (size - 1 - at))) & 15));
  return bytes;
}

export const octets = (bytes: Element): Element => [...head(0x00, bytes.length, true), ...bytes];
export const list = (...items: Element[]): Element => head(0x70, items.length, false).concat(...items);

function integer(type: number, width: number, value: number | bigint): Element {
  const bytes = [type | (width + 1)];
  for (let at = width - 1; at >= 0; at--)
    bytes.push(
      typeof value === "number"
        ? Math.floor(value / 256 ** at) & 0xff
        : Number((value >> BigInt(8 * at)) & BigInt(0xff)),
    );
  return bytes;
}

export const signed = (width: number, value: number | bigint): Element => integer(0x50, width, value);
export const unsigned = (width: number, value: number | bigint): Element => integer(0x60, width, value);

/** `code` has six parts. */
export function entry(
  code: Element,
  value: Element,
  unit?: number,
  scaler = 0,
  status: Element = ABSENT,
): Element {
  const scale = unit === undefined ? [ABSENT, ABSENT] : [unsigned(1, unit), signed(1, scaler)];
  return list(octets(code), status, ABSENT, ...scale, value, ABSENT);
}

function checksum(bytes: Element): number[] {
  const crc = reflectedCrc(bytes, 0x8408, 0xffff) ^ 0xffff;
  return [crc & 0xff, crc >> 8];
}

function message(tag: number, body: Element): Element {
  const start = [
    0x76,
    ...octets([tag >> 8]),
    ...unsigned(1, 0),
    ...unsigned(1, 0),
    ...list(unsigned(2, tag), body),
  ];
  return [...start, 0x63, ...checksum(start), 0x00];
}

export function smlFile(entries: Element[], serverId: Element = SERVER_ID): Uint8Array {
  const server = octets(serverId);
  const data = [
    ...message(0x0101, list(ABSENT, ABSENT, octets([1]), server, ABSENT, ABSENT)),
    ...message(0x0701, list(ABSENT, server, ABSENT, ABSENT, list(...entries), ABSENT, ABSENT)),
    ...message(0x0201, list(ABSENT)),
  ];
  const padding = -data.length & 3;
  const wire: number[] = [...ESCAPE, 1, 1, 1, 1];
  for (let at = 0, escapes = 0; at < data.length + padding; at++) {
    const byte = data[at] ?? 0;
    wire.push(byte);
    escapes = (at % 4 ? escapes : 0) + Number(byte === 0x1b);
    if (escapes === 4) wire.push(...ESCAPE);
  }
  wire.push(...ESCAPE, 0x1a, padding);
  return Uint8Array.from(wire.concat(checksum(wire)));
}

/** A three-phase meter whose PIN has been entered, with the bench's load on L1. */
export function smlReadings({ importedWh, exportedWh, watts, volts, amperes, frequency }: Mains): Uint8Array {
  const code = (c: number, d: number, e = 0): Element => [1, 0, c, d, e, 255];
  const phases = (c: number, unit: number, scaler: number, first: number, others: number): Element[] =>
    [first, others, others].map((value, n) =>
      entry(code(c + 20 * n, 7), signed(4, Math.round(value / 10 ** scaler)), unit, scaler),
    );
  return smlFile([
    entry([1, 0, 96, 50, 1, 1], octets(SERVER_ID.slice(2, 5))),
    entry(code(96, 1), octets(SERVER_ID)),
    entry(code(1, 8), unsigned(8, Math.floor(importedWh * 10)), 30, -1),
    entry(code(2, 8), unsigned(8, Math.floor(exportedWh * 10)), 30, -1),
    entry(code(16, 7), signed(4, Math.round(watts * 100)), 27, -2),
    ...phases(36, 27, -2, watts, 0),
    ...phases(32, 35, -1, volts, volts),
    ...phases(31, 33, -2, amperes, 0),
    entry(code(14, 7), unsigned(2, Math.round(frequency * 10)), 44, -1),
  ]);
}
