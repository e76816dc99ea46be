import { frozen } from "../../core/data/frozen.js";

export const TUYA_PROFILES = frozen([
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
        {
          dp: 9,
          type: "bool",
          kind: "light",
          id: "lamp",
          name: "Light",
          brightness: "brightness",
          keepParts: true,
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
          min: -40,
          max: 100,
          unit: "°C",
          deviceClass: "temperature",
          stateClass: "measurement",
        },
      ],
    },
  },
]);
