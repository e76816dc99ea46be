/** The checks of single settings that a type and a range do not cover. */
import { formatBrokerUrl, parseBrokerUrl } from "../../links/mqtt/broker-url.js";
import { Refusal } from "../data/errors.js";
import type { JsonObject } from "../data/json.js";
import { utf8Length } from "../data/text.js";
import { parseTimeZone } from "../time/time-zone.js";

export function checkPassphrase(text: string, path: string): string {
  const length = utf8Length(text);
  if (length >= 8 && (length < 64 || /^[\da-f]{64}$/i.test(text))) return text;
  throw new Refusal(`${path}: must be 8 to 63 characters, 64 hex digits, or empty for an open network`);
}

export function checkTopic(text: string, path: string): string {
  if (/^[^$/#+][^#+]*$/.test(text) && /^[ -~]+$/.test(text)) return text.replace(/\/+$/, "");
  throw new Refusal(`${path}: must be plain ASCII without + or #, and not start with / or $`);
}

export function checkHostname(text: string, path: string): string {
  const label = text.toLowerCase().replace(/\.local\.?$/, "");
  if (/^[a-z\d]([a-z\d-]*[a-z\d])?$/.test(label)) return label;
  throw new Refusal(`${path}: may hold only letters, digits and inner hyphens`);
}

export function checkHost(text: string, path: string): string {
  if (/^[a-z\d_][a-z\d_.-]*$/i.test(text)) return text.toLowerCase();
  throw new Refusal(`${path}: must be a host name or an address, with no scheme or port`);
}

export function checkHostList(text: string, path: string): string {
  const hosts = text.split(/[\s,;]+/).filter((host) => host !== "");
  return hosts.map((host) => checkHost(host, path)).join(", ");
}

export function checkPortalAddress(text: string, path: string): string {
  const [first = 0, ...rest] = /^\d{1,3}(\.\d{1,3}){3}$/.test(text) ? text.split(".").map(Number) : [];
  if (first > 0 && first < 224 && first !== 127 && rest.every((part) => part < 256) && rest[2] === 1)
    return [first, ...rest].join(".");
  throw new Refusal(`${path}: must be an IPv4 address that ends in .1`);
}

export function checkTimeZone(text: string, path: string): string {
  parseTimeZone(text, path);
  return text;
}

/** Takes it as it is pasted, with any line ends and any text around it, and stores it on three lines. */
export function checkCertificate(text: string, path: string): string {
  const [, rest = "", another] = text.split("-----BEGIN CERTIFICATE-----", 3);
  const end = rest.indexOf("-----END CERTIFICATE-----");
  const base64 = rest.slice(0, Math.max(0, end)).replace(/\s+/g, "");
  if (another !== undefined || text.includes("PRIVATE KEY"))
    throw new Refusal(`${path}: must be the CA's certificate alone`);
  if (!base64.startsWith("MI") || base64.length % 4 !== 0 || /[^\w+/=]|_/.test(base64))
    throw new Refusal(
      `${path}: must be a certificate in PEM form, from -----BEGIN CERTIFICATE----- to its end`,
    );
  return `-----BEGIN CERTIFICATE-----\n${base64}\n-----END CERTIFICATE-----`;
}

/** Moves a login out of the URL, which GET /settings shows, into its own fields. */
export function splitBrokerLogin(patch: JsonObject): JsonObject {
  const url = patch.url;
  if (typeof url !== "string" || url.trim() === "" || url.length > 400) return patch;
  const address = parseBrokerUrl(url, "mqtt.url");
  const expanded: JsonObject = { ...patch, url: formatBrokerUrl(address) };
  if (address.username !== undefined) expanded.username = address.username;
  if (address.password !== undefined) expanded.password = address.password;
  return expanded;
}

export function checkBrokerTrust({ url, ca }: JsonObject): void {
  if (typeof url === "string" && url.startsWith("mqtts:") && !ca)
    throw new Refusal("mqtt.ca: mqtts:// needs the certificate of the CA that signed the broker's");
}

export function checkVoltageWindow({ minVoltage, maxVoltage }: JsonObject): void {
  if (maxVoltage && Number(minVoltage) >= Number(maxVoltage))
    throw new Refusal("protection.minVoltage: must be below protection.maxVoltage");
}

/** Brokers drop a client that publishes to a wildcard or to a name with a control character. */
export function checkPlainTopic(text: string, path: string): string {
  if (!/[#+]|[^ -~\xa0-\u{10ffff}]/u.test(text) && !text.startsWith("$")) return text;
  throw new Refusal(`${path}: must not hold +, # or a control character, or start with $`);
}

export function checkDistinctTopics(values: JsonObject): void {
  const keys = Object.keys(values).filter((key) => typeof values[key] === "string" && values[key] !== "");
  for (const key of keys) {
    const first = keys.find((other) => values[other] === values[key]);
    if (first !== key) throw new Refusal(`fanTopics.${key}: is the same topic as fanTopics.${first}`);
  }
}

/** An entity's id, or a part of one such as `climate.current`. */
export function checkEntityPath(text: string, path: string): string {
  const [id = "", ...parts] = text.split(".");
  if (/^\w+(\.\w+)?$/.test(text)) return [id.toLowerCase(), ...parts].join(".");
  throw new Refusal(`${path}: must be an entity's id, such as power or climate.current`);
}

export function checkEsphomeKey(text: string, path: string): string {
  if (!/^[a-z\d+/]{43}=?$/i.test(text))
    throw new Refusal(`${path}: must be 32 bytes in Base64, which is 44 characters`);
  if (text.startsWith("A".repeat(43))) throw new Refusal(`${path}: must not be all zeros`);
  return text.padEnd(44, "=");
}

export function checkEsphomePort({ port }: JsonObject): void {
  if (port === 80) throw new Refusal("esphome.port: 80 is the web app's");
}
