/** The settings of what the device does: switching, measuring and showing. */
import { frozen } from "./data/frozen.js";
import { METER_SETTINGS } from "../features/utility-meters/settings.js";
import { checkEntityPath, checkVoltageWindow } from "./settings/checks.js";
import { PLAIN_TOPIC, SECONDS, TEXT } from "./settings/fields.js";

export const POWER_ON_OPTIONS = frozen(["off", "on", "last"]);
export const MAX_AUTO_OFF_SECONDS = 86400;

const RELAY = frozen({
  type: "object",
  label: "Relay",
  fields: {
    powerOn: { type: "choice", label: "After a power cut", options: POWER_ON_OPTIONS, default: "off" },
    autoOff: {
      type: "number",
      label: "Switch off after",
      help: "0 means never.",
      unit: "s",
      min: 0,
      max: MAX_AUTO_OFF_SECONDS,
      integer: true,
      default: 0,
    },
  },
});

export const RELAY_SECTIONS = frozen(["relay", "relay2", "relay3", "relay4"]);

export const MAX_TRIM_PERCENT = 50;

const TRIM = frozen({ type: "number", unit: "%", min: -MAX_TRIM_PERCENT, max: MAX_TRIM_PERCENT, default: 0 });
const LIMIT = frozen({
  type: "number",
  help: "0 leaves only the board's rated limit, which always applies.",
  min: 0,
  default: 0,
});
const TRAVEL = frozen({ type: "number", unit: "s", min: 1, max: 600, default: 30 });

export const FEATURE_SECTIONS = frozen({
  relay: RELAY,
  relay2: RELAY,
  relay3: RELAY,
  relay4: RELAY,
  thermostat: {
    type: "object",
    label: "Thermostat",
    fields: {
      sensor: {
        ...TEXT,
        label: "Temperature entity",
        maxBytes: 40,
        refine: checkEntityPath,
        default: "temperature",
      },
      topic: {
        ...PLAIN_TOPIC,
        label: "Or an MQTT topic",
        help: "It carries °C, bare or as the temperature of a JSON object.",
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
  },
  cover: {
    type: "object",
    label: "Cover",
    keptOnReset: true,
    fields: {
      openTime: { ...TRAVEL, label: "Time to open" },
      closeTime: { ...TRAVEL, label: "Time to close" },
      pause: {
        type: "number",
        label: "Rest before a new start",
        unit: "ms",
        min: 100,
        max: 5000,
        integer: true,
        default: 500,
      },
    },
  },
  protection: {
    type: "object",
    label: "Protection",
    fields: {
      maxPower: { ...LIMIT, label: "Most power", unit: "W", max: 1e6 },
      maxCurrent: { ...LIMIT, label: "Most current", unit: "A", max: 1000 },
      maxVoltage: { ...LIMIT, label: "Highest voltage", unit: "V", max: 1000 },
      minVoltage: { ...LIMIT, label: "Lowest voltage", help: "0 means no limit.", unit: "V", max: 1000 },
      maxTemperature: { ...LIMIT, label: "Highest temperature", unit: "°C", max: 200 },
      holdTime: {
        type: "number",
        label: "Hold time",
        help: "How long a limit may be broken, as by a motor that starts.",
        unit: "s",
        min: 0,
        max: 60,
        default: 2,
      },
      retries: { type: "number", label: "Retries after a trip", min: 0, max: 10, integer: true, default: 0 },
      retryDelay: {
        type: "number",
        label: "Wait before a retry",
        unit: "s",
        min: 5,
        max: 86400,
        integer: true,
        default: 60,
      },
    },
    check: checkVoltageWindow,
  },
  meter: METER_SETTINGS,
  calibration: {
    type: "object",
    label: "Calibration",
    keptOnReset: true,
    fields: {
      voltage: { ...TRIM, label: "Voltage" },
      current: { ...TRIM, label: "Current" },
      power: { ...TRIM, label: "Power", help: "On top of voltage and current." },
      energy: { ...TRIM, label: "Energy", help: "On top of power." },
    },
  },
  button: {
    type: "object",
    label: "Button",
    fields: {
      toggle: {
        type: "choice",
        label: "Switches the relay",
        help: "single: once it is clear that no second press follows. instant: on every short press.",
        options: ["single", "instant", "never"],
        default: "single",
      },
    },
  },
  indicator: {
    type: "object",
    label: "Indicator",
    fields: { enabled: { type: "boolean", label: "Status light", default: true } },
  },
});
