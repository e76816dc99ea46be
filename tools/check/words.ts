/**
 * The report's allow-list. Text from a device is only ever shown if it is one of the firmware's own words:
 * an owner chooses names, the ids of rules and of some entities, and much of what the log and errors say.
 */
import { IMAGE } from "../../modules/firmware.js";
import { NoAnswer } from "../remote/http.js";
import { Declined, WrongPassword } from "../remote/wattlet.js";
import { Unexpected, type Snapshot } from "./snapshot.js";

const SUBJECTS = [
  ...IMAGE.parts.flatMap(({ name, fault = name }) => [name, fault]),
  ...["address", "climate", "extension", "gate run", "journal", "listener", "meter key", "move"],
  ...["parking gateway", "probe", "profile", "protection_total", "restore", "rule", "safe mode", "settings"],
  ...["socket", "store", "system", "thermostat sensor", "timer", "update", "wifi", "wiring"],
];
const ENTITY =
  /^((relay|countdown|protection|(reactive_)?energy(_export)?(_tariff)?|gas|water|heat)\d{0,2}|(energy|gas)_(today|month)|active|speed|level|direction|auto_hold|climate|cover|vacuum|voltage|power|temperature)$/;
const SOURCES = [
  ...["button", "input", "touch", "http", "websocket", "mqtt", "esphome", "ble", "extension", "cheapest"],
  ...["countdown", "auto-off", "thermostat", "protection", "retry", "interlock", "power-on", "restart"],
  ...["profile", "device"],
];
const RESETS = ["power-on", "brownout", "reset pin", "software", "other"];
/** The chip's causes, the kinds of exception, and what XS aborts with. */
const CRASH =
  /^crash: (panic|watchdog|unknown|(Type|Range|Reference|Syntax)?Error|memory full|(JavaScript|native) stack overflow|dead strip|not enough keys|unhandled (exception|rejection))\b/;

export function oneOf(words: readonly string[], value: unknown): string {
  return words.find((word) => word === value) ?? "other";
}

/** A fault, or the tag of a line of the log. */
export function subjectWord(name: unknown): string {
  return /^protection\d$/.test(String(name)) ? String(name) : oneOf(SUBJECTS, name);
}

export function sourceWord(source: string): string {
  return source.startsWith("rule ") ? "a rule" : oneOf(SOURCES, source);
}

export function resetWord(reason: unknown): string {
  const text = String(reason);
  return text.startsWith("crash") ? (CRASH.exec(text)?.[0] ?? "crash") : oneOf(RESETS, reason);
}

export function versionWord(version: unknown): string {
  return /^\d{1,3}\.\d{1,3}\.\d{1,3}(\.\d{14})?$/.test(String(version)) ? String(version) : "other";
}

export function entityWord({ entities }: Snapshot, id: string): string {
  return ENTITY.test(id) ? id : `entity ${entities.findIndex((each) => each.id === id) + 1} of /entities`;
}

export function settingWord(path: string): string {
  const [section = "", key = ""] = path.split(".");
  if (!Object.hasOwn(IMAGE.sections, section)) return "other";
  return Object.hasOwn(IMAGE.sections[section]!.fields, key) ? `${section}.${key}` : section;
}

export function profileWord(id: unknown): string {
  try {
    return IMAGE.catalog.resolve(String(id)).id;
  } catch {
    return "the owner's own";
  }
}

export function amount(value: unknown, unit: string): string {
  return typeof value === "number" ? `${Math.round(value).toLocaleString("en-US")} ${unit}` : "unknown";
}

/** An error's own message has the device's address, and may quote a setting. */
export function errorWords(error: unknown): string {
  if (error instanceof Unexpected) return error.message;
  if (error instanceof NoAnswer) return "it did not answer";
  if (error instanceof Declined) return `it gave a wrong answer, with the status ${error.status}`;
  if (error instanceof WrongPassword) return "it no longer takes the password";
  return "its answer could not be understood";
}
