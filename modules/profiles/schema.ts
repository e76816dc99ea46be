/** The profile format. Keys are public and stored: add to them, never change them. */
import { Refusal } from "../core/data/errors.js";
import { frozen } from "../core/data/frozen.js";
import type { Parsed } from "../core/data/schema.js";
import { BLE } from "../links/ble/profile.js";
import { FANS } from "../features/fans/profile.js";
import { GPIO, METERS, NTC, OFF, ON } from "../features/metering/profile.js";
import { TUYA } from "../features/tuya/profile.js";

export const PROFILE_VERSION = 1;

function checkId(text: string, path: string): string {
  if (/^[a-z\d][a-z\d-]*$/i.test(text)) return text.toLowerCase();
  throw new Refusal(`${path}: may hold only letters, digits and hyphens`);
}

const LIMIT = frozen({ type: "number", min: 0.1, max: 1e6, optional: true });
const CELSIUS = frozen({ type: "number", min: -40, max: 120 });
const COVER_CLASSES = frozen(["awning", "blind", "curtain", "garage", "gate", "shade", "shutter", "window"]);
const OUTPUT = frozen({ type: "object", optional: true, fields: { pin: GPIO, inverted: OFF } });

const RELAY = frozen({
  type: "object",
  fields: {
    pin: GPIO,
    inverted: OFF,
    offPin: { ...GPIO, optional: true },
    pulseMs: { type: "number", min: 5, max: 500, integer: true, default: 50 },
  },
});

const BUTTON = frozen({
  type: "object",
  fields: {
    pin: GPIO,
    inverted: ON,
    pull: ON,
    relay: { type: "number", min: 0, max: 4, integer: true, optional: true },
  },
});

export const PROFILE = frozen({
  type: "object",
  fields: {
    version: { type: "number", min: 1, max: PROFILE_VERSION, integer: true, default: PROFILE_VERSION },
    id: { type: "text", maxBytes: 40, refine: checkId, default: "custom" },
    name: { type: "text", maxBytes: 64, default: "Custom board" },
    vendor: { type: "text", maxBytes: 40, default: "Wattlet" },
    chip: { type: "choice", options: ["esp32", "esp32c3"], optional: true },
    tested: OFF,
    relays: { type: "list", of: RELAY, maxItems: 4, default: [] },
    buttons: { type: "list", of: BUTTON, maxItems: 4, default: [] },
    indicator: {
      type: "object",
      optional: true,
      fields: { red: OUTPUT, green: OUTPUT, blue: OUTPUT, single: OUTPUT },
    },
    buzzer: OUTPUT,
    fan: { type: "variant", optional: true, tag: "driver", variants: FANS },
    thermostat: {
      type: "object",
      optional: true,
      fields: {
        mode: { type: "choice", options: ["heat", "cool"], default: "heat" },
        min: { ...CELSIUS, default: 5 },
        max: { ...CELSIUS, default: 35 },
      },
    },
    cover: {
      type: "object",
      optional: true,
      fields: { deviceClass: { type: "choice", options: COVER_CLASSES, default: "shutter" } },
    },
    uart: {
      type: "object",
      optional: true,
      fields: {
        rx: GPIO,
        tx: { ...GPIO, optional: true },
        baud: { type: "number", min: 300, max: 230400, integer: true, default: 9600 },
        parity: { type: "choice", options: ["none", "even", "odd"], default: "none" },
        inverted: OFF,
      },
    },
    infrared: { type: "object", optional: true, fields: { pin: GPIO } },
    tuya: TUYA,
    ble: BLE,
    ntc: { type: "object", optional: true, fields: { analog: GPIO, ...NTC } },
    limits: {
      type: "object",
      default: {},
      fields: { maxPower: LIMIT, maxCurrent: LIMIT, maxVoltage: LIMIT, maxTemperature: LIMIT },
    },
    utility: {
      type: "object",
      optional: true,
      fields: {
        protocol: { type: "choice", options: ["dsmr", "sml"] },
        rx: GPIO,
        pullUp: ON,
        request: OUTPUT,
      },
    },
    meter: { type: "variant", optional: true, tag: "chip", variants: METERS },
  },
});

export type Profile = Parsed<typeof PROFILE>;
export type FanProfile = NonNullable<Profile["fan"]>;
export type UtilityProfile = NonNullable<Profile["utility"]>;
export type MeterProfile = NonNullable<Profile["meter"]>;
export type MeterProfileOf<Chip> = Extract<MeterProfile, { chip: Chip }>;
