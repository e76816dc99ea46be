/** The built-in profiles. They are parsed while preloading, so they cost no RAM and a bad one fails the build. */
import { frozen } from "../core/data/frozen.js";
import type { Chip } from "../platform/platform.js";
import { PRODUCTS } from "./products.js";
import type { Profile } from "./schema.js";
import { parseProfile } from "./validate.js";

/** What a freshly flashed device runs: it claims no pin. */
export const BARE: Profile = frozen(parseProfile({ id: "bare", name: "No board chosen" }));

const THERMOSTAT = frozen({
  name: "Generic thermostat",
  relays: [{ pin: 5 }],
  buttons: [{ pin: 0 }],
  indicator: { single: { pin: 2 } },
  thermostat: {},
});

const COVER = frozen({
  name: "Generic cover",
  buttons: [{ pin: 0 }],
  indicator: { single: { pin: 2 } },
  cover: {},
});
const ESP32_THERMOSTAT = frozen({ ...THERMOSTAT, chip: "esp32", ntc: { analog: 32, seriesOhms: 47000 } });

/**
 * An ESP32 pulls GPIO 5 up from reset, which can close a relay there. So it is offered the profiles below in place
 * of these two, which stay as they are for the boards that are wired to them.
 */
const NOT_OFFERED_ON_ESP32: readonly string[] = frozen(["thermostat", "cover"]);
const FOR_ESP32 = frozen([
  { ...ESP32_THERMOSTAT, id: "thermostat-esp32", relays: [{ pin: 26 }] },
  { ...COVER, id: "cover-esp32", chip: "esp32", relays: [{ pin: 4 }, { pin: 26 }] },
]);

// Generic profiles keep to the pins that both chips have. No analog input is among those.
const GENERIC = frozen([
  {
    id: "plug-bl0940",
    name: "Generic BL0940 plug",
    relays: [{ pin: 4 }],
    buttons: [{ pin: 0 }],
    indicator: { red: { pin: 2 }, green: { pin: 5 } },
    buzzer: { pin: 21 },
    limits: { maxPower: 3680, maxCurrent: 16, maxVoltage: 280, maxTemperature: 90 },
    meter: {
      chip: "bl0940",
      rx: 18,
      tx: 19,
      readCommand: 0x50,
      voltageReference: 33000,
      currentReference: 275000,
    },
  },
  {
    id: "fan-maxxfan",
    name: "Generic Maxxfan keypad controller",
    buttons: [{ pin: 0 }],
    indicator: { single: { pin: 2 } },
    fan: { driver: "maxxfan-expander", sda: 4, scl: 5 },
    meter: { chip: "ina226", sda: 4, scl: 5, shuntOhms: 0.01 },
  },
  { ...ESP32_THERMOSTAT, id: "thermostat" },
  { ...THERMOSTAT, id: "thermostat-c3", chip: "esp32c3", ntc: { analog: 3, seriesOhms: 47000 } },
  {
    id: "fan-tuya",
    name: "Generic fan with a Tuya MCU",
    tuya: {
      rx: 4,
      tx: 5,
      fan: { power: { dp: 1 }, speed: { dp: 3 }, speeds: 10, direction: { dp: 4 } },
      entities: [
        { dp: 9, type: "bool", kind: "switch", id: "light", name: "Light" },
        { dp: 10, type: "value", kind: "number", id: "brightness", name: "Brightness", min: 0, max: 100 },
        {
          dp: 102,
          type: "enum",
          kind: "select",
          id: "mode",
          name: "Mode",
          names: ["normal", "breeze", "sleep"],
        },
      ],
    },
  },
  {
    id: "thermostat-tuya",
    name: "Generic thermostat with a Tuya MCU",
    tuya: {
      rx: 4,
      tx: 5,
      climate: {
        power: { dp: 1 },
        target: { dp: 2, scale: 0.5 },
        current: { dp: 3, scale: 0.5 },
        preset: { dp: 4, names: ["schedule", "manual"] },
      },
      entities: [
        { dp: 5, type: "bool", kind: "switch", id: "eco", name: "Eco" },
        { dp: 6, type: "bool", kind: "switch", id: "child_lock", name: "Child lock" },
        {
          dp: 102,
          type: "value",
          kind: "sensor",
          id: "floor_temperature",
          name: "Floor temperature",
          scale: 0.5,
          unit: "°C",
          deviceClass: "temperature",
          stateClass: "measurement",
        },
      ],
    },
  },
  { ...COVER, id: "cover", relays: [{ pin: 4 }, { pin: 5 }] },
  {
    id: "meter-dsmr",
    name: "Generic P1 (DSMR) reader",
    buttons: [{ pin: 0 }],
    indicator: { single: { pin: 2 } },
    utility: { protocol: "dsmr", rx: 4, request: { pin: 5 } },
  },
  {
    id: "meter-sml",
    name: "Generic SML reading head",
    buttons: [{ pin: 0 }],
    indicator: { single: { pin: 2 } },
    utility: { protocol: "sml", rx: 4 },
  },
  {
    id: "meter-atm90e26",
    name: "Generic ATM90E26 meter",
    buttons: [{ pin: 0 }],
    indicator: { single: { pin: 2 } },
    meter: { chip: "atm90e26", cs: 5, sck: 18, miso: 19, mosi: 4 },
  },
]);

export const CATALOG: readonly Profile[] = frozen([
  BARE,
  ...[...GENERIC, ...FOR_ESP32, ...PRODUCTS].map((profile) => parseProfile(profile)),
]);

/** The boards that a user with this chip can choose from. */
export function profilesFor(chip: Chip): Profile[] {
  return CATALOG.filter(
    (profile) =>
      profile !== BARE &&
      (profile.chip ?? chip) === chip &&
      !(chip === "esp32" && NOT_OFFERED_ON_ESP32.includes(profile.id)),
  );
}

/** Those that stand for a kind of board, and not for a product. */
export const GENERIC_IDS: readonly string[] = frozen(GENERIC.map(({ id }) => id));
