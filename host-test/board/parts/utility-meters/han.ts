/** Writes the DLMS lists of Nordic meters, and HDLC frames around them. */
import { encodeText } from "../../../../modules/core/data/text.js";
import type { Mains } from "../../mains.js";
import { reflectedCrc } from "./crc.js";

type Bytes = readonly number[];
export type Maker = "aidon" | "kaifa" | "kamstrup";
/** Only the power; all that is measured; that and the totals. */
export type ListNumber = 1 | 2 | 3;

const METER_ID = "7359990000000001";
const TIME = [0x07, 0xeb, 1, 4, 1, 12, 0, 0, 0xff, 0x80, 0, 0] as const;

const bigEndian = (width: number, value: number): number[] =>
  Array.from({ length: width }, (_, at) => (Math.round(value) >> (8 * (width - 1 - at))) & 0xff);
export const u32 = (value: number): Bytes => [6, ...bigEndian(4, value)];
export const u16 = (value: number): Bytes => [18, ...bigEndian(2, value)];
const i16 = (value: number): Bytes => [16, ...bigEndian(2, value)];
const octetString = (bytes: Bytes): Bytes => [9, bytes.length, ...bytes];
const text = (tag: number, value: string): Bytes => [tag, value.length, ...encodeText(value)];
export const structure = (...items: Bytes[]): Bytes => [2, items.length].concat(...items);
export const array = (...items: Bytes[]): Bytes => [1, items.length].concat(...items);
export const obis = (a: number, b: number, c: number, d: number, e = 0): Bytes =>
  octetString([a, b, c, d, e, 255]);
export const clock = (): Bytes => octetString(TIME);

/** A data-notification. `time` is empty, or has its length and perhaps a tag. */
export const notification = (body: Bytes, time: Bytes = [0]): Bytes => [
  0x0f,
  0x40,
  0,
  0,
  0,
  ...time,
  ...body,
];

/** Each quantity as its C, its D and its value, with the bench's load on L1. */
function quantities(mains: Mains, list: ListNumber): [number, number, number][] {
  const { watts, volts, amperes, importedWh, exportedWh } = mains;
  const group = (d: number, first: number, stride: number, values: number[]): [number, number, number][] =>
    values.map((value, at) => [first + stride * at, d, value]);
  if (list === 1) return group(7, 1, 1, [Math.max(0, watts)]);
  return [
    ...group(7, 1, 1, [Math.max(0, watts), Math.max(0, -watts), 0, 0]),
    ...group(7, 31, 20, [amperes, 0, 0]),
    ...group(7, 32, 20, [volts, volts, volts]),
    ...group(8, 1, 1, list === 3 ? [importedWh, exportedWh, 0, 0] : []),
  ];
}

const isCurrent = (c: number): boolean => c % 20 === 11;
const isVoltage = (c: number): boolean => c % 20 === 12;

function aidon(mains: Mains, list: ListNumber): Bytes {
  const registers = quantities(mains, list).map(([c, d, value]) => {
    const register = (data: Bytes, scaler: number, unit: number): Bytes =>
      structure(obis(1, 0, c, d), data, structure([15, scaler & 0xff], [22, unit]));
    if (d === 8) return register(u32(Math.floor(value / 10)), 1, c < 3 ? 30 : 32);
    if (isCurrent(c)) return register(i16(value * 10), -1, 33);
    return isVoltage(c) ? register(u16(value * 10), -1, 35) : register(u32(value), 0, c < 3 ? 27 : 29);
  });
  const names = [
    structure(obis(1, 1, 0, 2, 129), text(10, "AIDON_V0001")),
    structure(obis(0, 0, 96, 1), text(10, METER_ID)),
  ];
  return notification(array(...(list === 1 ? [] : names), ...registers));
}

function kaifa(mains: Mains, list: ListNumber): Bytes {
  const values = quantities(mains, list).map(([c, d, value]) =>
    u32(d === 8 ? Math.floor(value) : value * (isCurrent(c) ? 1000 : isVoltage(c) ? 10 : 1)),
  );
  if (list === 3) values.splice(-4, 0, clock());
  const names = list === 1 ? [] : ["KFM_001", METER_ID, "MA304H3E"].map((name) => text(9, name));
  return notification(structure(...names, ...values), clock());
}

function kamstrup(mains: Mains, list: ListNumber): Bytes {
  const pairs = quantities(mains, list).flatMap(([c, d, value]) => [
    obis(1, 1, c, d),
    isVoltage(c) ? u16(value) : u32(d === 8 ? Math.floor(value / 10) : value * (isCurrent(c) ? 100 : 1)),
  ]);
  const names = [
    obis(1, 1, 0, 0, 5),
    text(10, METER_ID),
    obis(1, 1, 96, 1, 1),
    text(10, "6841121BN243101040"),
  ];
  return notification(structure(text(10, "Kamstrup_V0001"), ...names, ...pairs), clock().slice(1));
}

export function hanList(maker: Maker, mains: Mains, list: ListNumber): Bytes {
  return (maker === "aidon" ? aidon : maker === "kaifa" ? kaifa : kamstrup)(mains, list);
}

function withChecksum(bytes: Bytes): number[] {
  const crc = reflectedCrc(bytes, 0x8408, 0xffff) ^ 0xffff;
  return [...bytes, crc & 0xff, crc >> 8];
}

export function hdlcFrame(info: Bytes, more = false): Uint8Array {
  const length = info.length + 10;
  const head = withChecksum([(more ? 0xa8 : 0xa0) | (length >> 8), length & 0xff, 0x41, 0x08, 0x83, 0x13]);
  return Uint8Array.from([0x7e, ...withChecksum([...head, ...info]), 0x7e]);
}

/** The frames that carry a message, each with at most `size` bytes of it. */
export function hdlcFrames(message: Bytes, size = 2000): Uint8Array[] {
  const info = [0xe6, 0xe7, 0, ...message];
  const count = Math.ceil(info.length / size);
  return Array.from({ length: count }, (_, at) =>
    hdlcFrame(info.slice(at * size, (at + 1) * size), at < count - 1),
  );
}
