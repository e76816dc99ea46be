/** Writes a three-phase meter's P1 telegrams, with the bench's load on L1. */
import { encodeText } from "../../../../modules/core/data/text.js";
import type { Mains } from "../../mains.js";
import { reflectedCrc } from "./crc.js";

const GAS_START = 812.345;
const GAS_PER_HOUR = 0.12;
const EQUIPMENT_ID = "5649525455414C3031";

function fixed(value: number, digits: number, decimals: number): string {
  return value.toFixed(decimals).padStart(digits + (decimals > 0 ? 1 : 0), "0");
}

const kilowattHours = (wattHours: number): string => `${fixed(Math.floor(wattHours) / 1000, 9, 3)}*kWh`;
const kilowatts = (watts: number): string => `${fixed(Math.max(0, watts) / 1000, 5, 3)}*kW`;
const stamp = (ms: number): string =>
  new Date(Date.UTC(2027, 0, 1) + ms).toISOString().replace(/\D/g, "").slice(2, 14);
const gas = (ms: number): string => fixed(GAS_START + (GAS_PER_HOUR * ms) / 3_600_000, 8, 3);

function registers({ importedWh, exportedWh, watts }: Mains): string {
  return (
    `0-0:96.1.1(${EQUIPMENT_ID})\r\n1-0:1.8.1(${kilowattHours(importedWh)})\r\n1-0:1.8.2(${kilowattHours(0)})\r\n` +
    `1-0:2.8.1(${kilowattHours(exportedWh)})\r\n1-0:2.8.2(${kilowattHours(0)})\r\n0-0:96.14.0(0001)\r\n` +
    `1-0:1.7.0(${kilowatts(watts)})\r\n1-0:2.7.0(${kilowatts(-watts)})\r\n`
  );
}

function phases(c: number, rest: string, first: string, others = first): string {
  return `1-0:${c}.${rest}(${first})\r\n1-0:${c + 20}.${rest}(${others})\r\n1-0:${c + 40}.${rest}(${others})\r\n`;
}

/** Brings the telegram to 60 values. */
function extras(ms: number): string {
  const none = "00.000*kvar";
  return (
    `1-0:3.8.0(000012.345*kvarh)\r\n1-0:4.8.0(000001.234*kvarh)\r\n1-0:3.7.0(${none})\r\n1-0:4.7.0(${none})\r\n` +
    `${phases(23, "7.0", none)}${phases(24, "7.0", none)}${phases(33, "7.0", "1.000")}${phases(31, "4.0", "025*A")}` +
    `1-0:14.7.0(50.00*Hz)\r\n1-0:1.4.0(01.234*kW)\r\n1-0:1.6.0(${stamp(0)}W)(03.456*kW)\r\n0-0:17.0.0(17.250*kW)\r\n` +
    `0-0:96.3.10(1)\r\n0-1:24.4.0(1)\r\n0-2:24.4.0(1)\r\n0-2:24.1.0(007)\r\n0-2:96.1.0(57415445523031)\r\n` +
    `0-2:24.2.1(${stamp(ms)}W)(00123.456*m3)\r\n`
  );
}

/** Adds the `!` and the checksum to a header and its lines. */
export function closeTelegram(text: string): Uint8Array {
  const bytes = encodeText(`${text}!0000\r\n`);
  const crc = reflectedCrc(bytes.subarray(0, -6), 0xa001, 0);
  bytes.set(encodeText(crc.toString(16).toUpperCase().padStart(4, "0")), bytes.length - 6);
  return bytes;
}

export function dsmr5Telegram(mains: Mains, ms: number, large: boolean): Uint8Array {
  const gasMs = ms - (ms % 300_000);
  return closeTelegram(
    `/WTL5\\2VIRTUAL\r\n\r\n1-3:0.2.8(50)\r\n0-0:1.0.0(${stamp(ms)}W)\r\n${registers(mains)}` +
      `0-0:96.7.21(00004)\r\n0-0:96.7.9(00001)\r\n1-0:99.97.0(1)(0-0:96.7.19)(${stamp(0)}W)(0000000240*s)\r\n` +
      `${phases(32, "32.0", "00002")}${phases(32, "36.0", "00000")}0-0:96.13.0()\r\n` +
      phases(32, "7.0", `${fixed(mains.volts, 4, 1)}*V`) +
      phases(31, "7.0", `${fixed(mains.amperes, 3, 0)}*A`, "000*A") +
      phases(21, "7.0", kilowatts(mains.watts), kilowatts(0)) +
      phases(22, "7.0", kilowatts(-mains.watts), kilowatts(0)) +
      `0-1:24.1.0(003)\r\n0-1:96.1.0(4741533031)\r\n0-1:24.2.1(${stamp(gasMs)}W)(${gas(gasMs)}*m3)\r\n` +
      (large ? extras(gasMs) : ""),
  );
}

/** It has no checksum, and the gas reading is on a line of its own. */
export function dsmr2Telegram(mains: Mains, ms: number): Uint8Array {
  const gasMs = ms - (ms % 3_600_000);
  return encodeText(
    `/WTL5\\2VIRTUAL\r\n\r\n${registers(mains)}0-1:24.1.0(3)\r\n` +
      `0-1:24.3.0(${stamp(gasMs)})(00)(60)(1)(0-1:24.2.1)(m3)\r\n(${gas(gasMs)})\r\n!\r\n`,
  );
}
