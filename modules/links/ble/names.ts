/** Bluetooth addresses and UUIDs, as people type them. */
import { Refusal } from "../../core/data/errors.js";
import { quote } from "../../core/data/text.js";

const SIG_BASE = "00001000800000805f9b34fb";
const MAX_THERMOMETERS = 4;

/** Lower-case, and as short as the Bluetooth base UUID allows. */
export function checkUuid(text: string, path: string): string {
  let hex = text.toLowerCase().replace(/^0x|[-{} ]/g, "");
  if (!/^([\da-f]{4}|[\da-f]{8}|[\da-f]{32})$/.test(hex))
    throw new Refusal(`${path}: must be a UUID of 4, 8 or 32 hex digits, not ${quote(text)}`);
  if (hex.slice(8) === SIG_BASE) hex = hex.slice(0, 8);
  if (hex.length === 8 && hex.startsWith("0000")) return hex.slice(4);
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})(.{12})$/, "$1-$2-$3-$4-$5");
}

export function checkBleAddress(text: string, path: string): string {
  const hex = text.toLowerCase().replace(/[:-]/g, "");
  if (/^[\da-f]{12}$/.test(hex)) return hex.replace(/(..)(?!$)/g, "$1:");
  throw new Refusal(`${path}: must be an address such as a4:c1:38:01:02:03, not ${quote(text)}`);
}

export function checkThermometers(text: string, path: string): string {
  const words = text.split(/[\s,;]+/).filter((word) => word !== "");
  const addresses = words.map((word) => checkBleAddress(word, path));
  if (addresses.length > MAX_THERMOMETERS) throw new Refusal(`${path}: at most ${MAX_THERMOMETERS}`);
  if (addresses.some((address, index) => addresses.indexOf(address) < index))
    throw new Refusal(`${path}: names one twice`);
  return addresses.join(", ");
}

export function checkBleRole({ role, thermometers, bthome }: Record<string, unknown>): void {
  if (thermometers && (role ?? "server") === "server")
    throw new Refusal("ble.thermometers: needs the role client");
  if (bthome && role === "client") throw new Refusal("ble.bthome: needs the role server");
}
