import { Refusal } from "../../core/data/errors.js";
import { frozen, sameData } from "../../core/data/frozen.js";
import { checkEntityPath } from "../../core/settings/checks.js";
import { PLAIN_TOPIC, SECONDS, TEXT } from "../../core/settings/fields.js";
import type { Device, Starting } from "../../firmware/device.js";
import type { Part } from "../../firmware/part.js";
import { BUTTON_AND_LED, CELSIUS } from "../../profiles/fields.js";
import type { Profile } from "../../profiles/profile.js";
import { CLIMATE_RECORD, Thermostat } from "./thermostat.js";

const SETTINGS = frozen({
  type: "object",
  label: "Thermostat",
  fields: {
    sensor: {
      ...TEXT,
      label: "Temperature entity",
      help: "Such as probe_temperature, which a board with no temperature of its own uses anyway.",
      maxBytes: 40,
      refine: checkEntityPath,
      default: "temperature",
    },
    topic: {
      ...PLAIN_TOPIC,
      label: "Or an MQTT topic",
      help: "It carries °C, bare or in a JSON object.",
    },
    key: {
      ...TEXT,
      label: "JSON key",
      help: "Such as DS18B20-1.Temperature. Leave empty for temperature, tC, or Tasmota's only sensor.",
      maxBytes: 64,
    },
    hysteresis: {
      type: "number",
      label: "Hysteresis",
      help: "On each side of the target.",
      unit: "°C",
      min: 0.1,
      max: 10,
      default: 0.5,
    },
    minOnTime: { ...SECONDS, label: "Shortest time on", default: 60 },
    minOffTime: { ...SECONDS, label: "Shortest time off", default: 60 },
    staleAfter: { ...SECONDS, label: "The topic is stale after", min: 10, default: 900 },
  },
});

const THERMOSTAT = frozen({
  type: "object",
  optional: true,
  fields: {
    mode: { type: "choice", options: ["heat", "cool"], default: "heat" },
    min: { ...CELSIUS, default: 5 },
    max: { ...CELSIUS, default: 35 },
  },
});

declare module "../../core/settings/sections.js" {
  interface Sections {
    thermostat: typeof SETTINGS;
  }
}

declare module "../../profiles/profile.js" {
  interface ProfileKeys {
    thermostat: typeof THERMOSTAT;
  }
}

const GENERIC = frozen({
  ...BUTTON_AND_LED,
  name: "Generic thermostat",
  relays: [{ pin: 5 }],
  thermostat: {},
});
const ON_ESP32 = frozen({ ...GENERIC, chip: "esp32", ntc: { analog: 32, seriesOhms: 47000 } });

function checkProfile({ relays, thermostat }: Profile): void {
  if (thermostat && relays.length === 0) throw new Refusal("profile.thermostat: needs a relay of its own");
  if (thermostat && thermostat.min >= thermostat.max)
    throw new Refusal("profile.thermostat.min: must be below max");
}

function start(device: Starting<Device>): void {
  const { thermostat } = device.profiles.chosen;
  const relay = device.switches?.[0];
  if (!thermostat) return;
  if (relay?.index !== 0) return device.entities.markIncomplete();
  try {
    new Thermostat(device, relay, thermostat);
  } catch (error) {
    relay.set(false, "thermostat");
    throw error;
  }
  device.profiles.changes.subscribe((chosen) => sameData(chosen.thermostat, thermostat) || relay.release());
}

export default frozen<Part>({
  name: "thermostat",
  kind: "feature",
  optional: "in",
  safeMode: 1,
  settings: { thermostat: SETTINGS },
  unusedSettings: ({ profiles }) => (profiles.chosen.thermostat ? [] : ["thermostat"]),
  records: [CLIMATE_RECORD],
  profileKeys: { thermostat: THERMOSTAT },
  checkProfile,
  claims: ({ thermostat }) => ({
    thermostat: thermostat && "thermostat",
    "first relay": thermostat && "thermostat",
  }),
  profiles: [
    { ...ON_ESP32, id: "thermostat" },
    { ...GENERIC, id: "thermostat-c3", chip: "esp32c3", ntc: { analog: 3, seriesOhms: 47000 } },
  ],
  // An ESP32 pulls GPIO 5 up from reset, which can close a relay there.
  replacements: { thermostat: { ...ON_ESP32, id: "thermostat-esp32", relays: [{ pin: 26 }] } },
  wire({ thermostat }, wiring) {
    wiring.regulated ||= thermostat !== undefined;
  },
  start,
});
