/** What was read from a peer, in Wattlet's terms. It is saved as JSON. */
import { Refusal } from "../../modules/core/data/errors.js";
import type { JsonObject } from "../../modules/core/data/json.js";
import { parse, type Field } from "../../modules/core/data/schema.js";
import { IMAGE } from "../../modules/firmware.js";
import { outletsOf } from "../../modules/features/shared/outlets.js";
import type { Chip } from "../../modules/platform/platform.js";
import type { Profile } from "../../modules/profiles/profile.js";

export type Peer = "tasmota" | "esphome";
export const PEER_NAMES: Readonly<Record<Peer, string>> = { tasmota: "Tasmota", esphome: "ESPHome" };

/** What changes while a device runs. The lists are by channel or by relay, and empty where nothing is known. */
export interface Moment {
  /** kWh */
  readonly totals: readonly number[];
  readonly exports?: readonly number[];
  readonly relays: readonly boolean[];
  /** Of the first channel. */
  readonly voltage?: number;
  readonly current?: number;
  readonly power?: number;
}

export const NOTHING_KNOWN: Moment = { totals: [], relays: [] };

export interface Network {
  readonly ssid: string;
  readonly password: string;
}

/** An ESPHome sensor that holds a total. */
export interface TotalSensor {
  readonly id: string;
  readonly name: string;
  readonly unit: string;
}

export interface Survey {
  readonly peer?: Peer;
  readonly description: string;
  readonly chip: Chip;
  readonly mac?: string;
  readonly profile?: Profile;
  /** A patch of Wattlet's settings. */
  readonly settings: Readonly<Record<string, JsonObject>>;
  readonly carried: readonly string[];
  readonly lost: readonly string[];
  readonly warnings?: readonly string[];
  readonly moment: Moment;
  readonly totalSensors?: readonly TotalSensor[];
  /** The object ids of ESPHome's switches, by relay. */
  readonly switches?: readonly string[];
  /** Tasmota's own backup, in base64. */
  readonly backup?: string;
  /** The peer's answers, as they came. */
  readonly read?: unknown;
}

/** Collects settings, and keeps out what Wattlet would refuse once the peer is gone. */
export class Luggage {
  readonly settings: Record<string, JsonObject> = {};
  readonly carried: string[] = [];
  readonly lost: string[] = [];

  /** Returns whether it was taken. */
  add(what: string, section: string, values: JsonObject): boolean {
    const merged = { ...this.settings[section], ...values };
    const format = IMAGE.sections[section]!;
    try {
      parse(format as Field, merged, section);
      format.check?.(merged);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.lost.push(`${what} (${error.message})`);
      return false;
    }
    this.settings[section] = merged;
    if (!this.carried.includes(what)) this.carried.push(what);
    return true;
  }

  addNames(name: string | undefined, hostname: string | undefined): void {
    if (name) this.add(`the name "${name}"`, "device", { name });
    const label = hostname?.toLowerCase().replaceAll("_", "-");
    if (label) this.add(`the host name ${label}`, "device", { hostname: label });
  }
}

export function channelsOf(profile: Profile | undefined): number {
  return outletsOf(profile?.meter);
}

/** Twelve lower-case digits, as in a Wattlet's id. */
export function plainMac(text: unknown): string | undefined {
  const digits = String(text).replaceAll(":", "").toLowerCase();
  return /^[\da-f]{12}$/.test(digits) ? digits : undefined;
}

/** From a chip's name, as in "ESP32-D0WD-V3 v3.1", or from a board's, as in "esp32-c3-devkitm-1". */
export function chipNamed(label: string, name: string): Chip | undefined {
  if (
    /8266|8285|esp01|esp07|esp12|esp_wroom_02|^d1(_mini(_lite|_pro)?)?$|^nodemcu(v2)?$|^sonoff_/i.test(name)
  )
    throw new Refusal(`${label} has an ESP8266 (${name}), which Wattlet does not run on.`);
  const family = /(?:esp32[-_]?|[-_])([cshp][1-9]\d?)/i.exec(name)?.[1]?.toLowerCase();
  if (family === "c3") return "esp32c3";
  if (family || /rp2040|rpipico|bk72|rtl87|ln882/i.test(name))
    throw new Refusal(
      `${label} is built on ${name}. Wattlet has images only for the ESP32 and the ESP32-C3.`,
    );
  return /esp32/i.test(name) ? "esp32" : undefined;
}
