/** The settings for a fixed IPv4 address. Each is kept in its plain form, and is empty for its default. */
import type { FixedAddress } from "../../platform/network.js";
import { Refusal } from "../data/errors.js";
import { frozen } from "../data/frozen.js";
import type { JsonObject } from "../data/json.js";
import { TEXT } from "./fields.js";

const USUAL_NETMASK = "255.255.255.0";

export function bitsOf(address: string): number {
  return address.split(".").reduce((bits, byte) => (bits << 8) | Number(byte), 0);
}

function addressOf(bits: number): string {
  return [24, 16, 8, 0].map((shift) => (bits >> shift) & 255).join(".");
}

/** A phone's number pad may have only a comma. Leading zeros are not octal. */
function readAddress(text: string): string | undefined {
  const bytes = /^\d{1,3}([.,]\d{1,3}){3}$/.test(text) ? text.split(/[.,]/).map(Number) : undefined;
  return bytes?.every((byte) => byte < 256) ? bytes.join(".") : undefined;
}

function checkAddress(text: string, path: string): string {
  const address = readAddress(text);
  if (address === "0.0.0.0" || /^(dhcp|auto)$/i.test(text)) return "";
  if (!address)
    throw new Refusal(`${path}: must be an IPv4 address, four numbers up to 255 with dots between`);
  const first = bitsOf(address) >>> 24;
  if (first === 0 || first === 127 || first >= 224)
    throw new Refusal(`${path}: ${address} cannot be a device's address`);
  return address;
}

function checkNetmask(text: string, path: string): string {
  const given = readAddress(text);
  for (let length = 8; length <= 30; length++) {
    const netmask = addressOf(-1 << (32 - length));
    if (given === netmask || text.replace("/", "") === String(length)) return netmask;
  }
  throw new Refusal(`${path}: must have a netmask such as ${USUAL_NETMASK}, or its length from 8 to 30`);
}

function checkServers(text: string, path: string): string {
  const servers = (readAddress(text) ?? text)
    .split(/[\s,;]+/)
    .flatMap((each) => (each && checkAddress(each, path)) || []);
  if (servers.length > 2) throw new Refusal(`${path}: at most two addresses`);
  return servers.join(", ");
}

const ADDRESS = frozen({ ...TEXT, maxBytes: 64, refine: checkAddress });

export const ADDRESS_FIELDS = frozen({
  ip: { ...ADDRESS, label: "Fixed IP address", help: "Such as 192.168.1.50/24. Empty for DHCP." },
  netmask: { ...ADDRESS, label: "Netmask", help: `Empty for ${USUAL_NETMASK}.`, refine: checkNetmask },
  gateway: { ...ADDRESS, label: "Gateway", help: "Empty for the network's first address." },
  dns: { ...ADDRESS, label: "DNS servers", help: "One or two. Empty for the gateway.", refine: checkServers },
});

/** Moves what follows a slash to the netmask. */
export function splitAddress(given: JsonObject): JsonObject {
  const patch = typeof given.netmask === "number" ? { ...given, netmask: String(given.netmask) } : given;
  const { ip, netmask } = patch;
  const slash = typeof ip === "string" ? ip.indexOf("/") : -1;
  if (slash < 0) return patch;
  const address = checkAddress((ip as string).slice(0, slash).trim(), "wifi.ip");
  const own = checkNetmask((ip as string).slice(slash + 1).trim(), "wifi.ip");
  if (typeof netmask === "string" && netmask.trim() && checkNetmask(netmask.trim(), "wifi.netmask") !== own)
    throw new Refusal(`wifi.netmask: differs from the ${own} that follows the address`);
  return { ...patch, ip: address, netmask: own };
}

/** With the defaults filled in. Undefined for DHCP. */
export function fixedAddressOf(
  values: Partial<Record<keyof typeof ADDRESS_FIELDS, string>>,
): FixedAddress | undefined {
  const address = values.ip;
  if (!address) return undefined;
  const netmask = values.netmask || USUAL_NETMASK;
  const gateway = values.gateway || addressOf((bitsOf(address) & bitsOf(netmask)) + 1);
  return { address, netmask, gateway, dns: (values.dns || gateway).split(", ") };
}

export function checkFixedAddress(values: JsonObject): void {
  const fixed = fixedAddressOf(values);
  if (!fixed) return;
  const { address, netmask, gateway } = fixed;
  const hostBits = ~bitsOf(netmask);
  const network = bitsOf(address) & ~hostBits;
  const holds = (host: string): boolean => bitsOf(host) > network && bitsOf(host) < network + hostBits;
  const name = `${addressOf(network)} with the netmask ${netmask}`;
  if (!holds(address))
    throw new Refusal(`wifi.ip: is the first or last address of ${name}, which no device may have`);
  if (!holds(gateway) || gateway === address)
    throw new Refusal(`wifi.gateway: must be another address in ${name}`);
}
