/** Turns a reading into an entity's value, without losing a digit. */
import type { Reading } from "../../../drivers/utility/frame.js";
import { fromHex } from "../../core/data/bytes.js";
import { frozen } from "../../core/data/frozen.js";
import { decodeText, shorten } from "../../core/data/text.js";
import type { SensorDescription } from "../../core/entities/description.js";

/** A double gives back any decimal of this many digits. */
const SAFE_DIGITS = 15;
/** Home Assistant's limit for a state. */
const MAX_TEXT = 255;
/** A shorter run of hex digits is a version or a tariff. */
const MIN_HEX_DIGITS = 6;

/** By device class. Meters send all ones for a value that they do not have. */
const HIGHEST: Readonly<Record<string, number>> = frozen({
  voltage: 1000,
  current: 5000,
  frequency: 70,
  power_factor: 1,
  power: 2e6,
  reactive_power: 2e6,
  apparent_power: 2e6,
});

export function isInRange(value: number, { id, deviceClass = "", category }: SensorDescription): boolean {
  // 999 A and 999 kW stand for no limit.
  if (category && id.includes("_limit")) return value < (deviceClass === "power" ? 999_000 : 999);
  if (value < 0 && (deviceClass === "voltage" || deviceClass === "frequency")) return false;
  return Math.abs(value) <= (HIGHEST[deviceClass] ?? Number.MAX_VALUE);
}

/** An M-Bus channel with no reading yet gives the year 1970, or a month that does not exist. */
export function isPlaceholderTime(time: string): boolean {
  return time.startsWith("700101") || Number(time.slice(2, 4)) > 12;
}

/** The sensor's unit as meters spell it, without its prefix and in lower case. */
function baseUnitOf(sensor: SensorDescription): string {
  const { unit = "" } = sensor;
  if (unit === "m³") return "m3";
  if (unit === "°") return "deg";
  return unit.slice(exponentOf(sensor) > 0 ? 1 : 0).toLowerCase();
}

/** The power of ten of that prefix. */
function exponentOf({ unit = "" }: SensorDescription): number {
  return unit === "GJ" ? 9 : unit.startsWith("k") ? 3 : 0;
}

/** Undefined if the reading's unit is not the sensor's. */
export function numberOf({ value, unit }: Reading, sensor: SensorDescription): number | string | undefined {
  const base = baseUnitOf(sensor);
  const lower = unit.toLowerCase();
  let shift = -exponentOf(sensor);
  if (lower !== base) {
    // Luxembourg leaves out kW and kvar.
    if (lower === `k${base}` || (unit === "" && (base === "w" || base === "var"))) shift += 3;
    else if (lower === `m${base}`) shift += unit.startsWith("M") ? 6 : -3;
    else if (lower === `g${base}`) shift += 9;
    else return undefined;
  }
  // Adding 0 turns -0 into 0.
  return value.length <= SAFE_DIGITS ? Number(`${value}e${shift}`) + 0 : longDecimal(value, shift);
}

/** Stays text if a double would round it. */
function longDecimal(value: string, shift: number): number | string {
  const sign = value.startsWith("-") ? "-" : "";
  const [whole = "", fraction = ""] = value.slice(sign.length).split(".");
  const digits = whole + fraction;
  if (digits.replace(/^0+|0+$/g, "").length <= SAFE_DIGITS) return Number(`${value}e${shift}`) + 0;
  const point = whole.length + shift;
  if (point <= 0) return `${sign}0.${"0".repeat(-point)}${digits}`;
  if (point >= digits.length) return sign + digits.padEnd(point, "0");
  return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
}

/** All protocols send text as hex, which may be padded. What does not decode to plain characters stays as it is. */
export function textOf({ code, value, type }: Reading): string {
  const head = value.slice(0, 2 * MAX_TEXT + 2);
  const encoded = type === "hex" || (head.length >= MIN_HEX_DIGITS && /:(96\.13?|42)\./.test(code));
  if (!encoded || head.length % 2 !== 0 || /[^\da-f]/i.test(head)) return shorten(value, MAX_TEXT);
  const text = decodeText(withoutPadding(fromHex(head)));
  return shorten(/[^ -~]/.test(text) ? value : text, MAX_TEXT);
}

function withoutPadding(bytes: Uint8Array): Uint8Array {
  let end = bytes.length;
  while (bytes[end - 1] === 0 || bytes[end - 1] === 0xff) end--;
  return bytes.subarray(0, end);
}

/** The highest of the monthly peaks in Belgium's list. Hungary's list under the same code holds other things. */
export function highestPeak(list: Reading): Reading | undefined {
  if (!list.value.includes("(1-0:1.6.0)")) return undefined;
  let value: string | undefined;
  for (let end = 0; (end = list.value.indexOf("*kW)", end + 1)) > 0;) {
    const peak = list.value.slice(list.value.lastIndexOf("(", end) + 1, end);
    if (Number(peak) >= Number(value ?? 0)) value = `${Number(peak)}`;
  }
  return value === undefined ? undefined : { code: list.code, period: list.period, value, unit: "kW" };
}

/** For terms that are exact decimals. */
export function exactSum(first: number, second: number): number {
  const decimals = SAFE_DIGITS - `${Math.floor(Math.abs(first) + Math.abs(second))}`.length;
  return Number((first + second).toFixed(Math.max(0, decimals))) + 0;
}
