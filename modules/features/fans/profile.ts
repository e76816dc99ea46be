/** The `fan` part of a profile, by driver. */
import { frozen } from "../../core/data/frozen.js";
import type { Parsed } from "../../core/data/schema.js";
import type { Output } from "../../firmware/wiring.js";
import { GPIO, OFF } from "../../profiles/fields.js";

const DRIVERS = frozen([
  {
    type: "object",
    fields: {
      driver: { type: "choice", options: ["maxxfan-keys"] },
      powerPin: GPIO,
      fasterPin: GPIO,
      slowerPin: GPIO,
      directionPin: GPIO,
      autoPin: GPIO,
      inverted: OFF,
    },
  },
  {
    type: "object",
    fields: {
      driver: { type: "choice", options: ["maxxfan-expander"] },
      sda: GPIO,
      scl: GPIO,
      address: { type: "number", min: 0x20, max: 0x27, integer: true, default: 0x27 },
      port: { type: "number", min: 1, max: 2, integer: true, default: 1 },
    },
  },
  { type: "object", fields: { driver: { type: "choice", options: ["maxxfan-infrared"] }, pin: GPIO } },
  {
    type: "object",
    fields: {
      driver: { type: "choice", options: ["pwm"] },
      pin: GPIO,
      inverted: OFF,
      hz: { type: "number", min: 100, max: 40000, integer: true, default: 25000 },
      speeds: { type: "number", min: 2, max: 100, integer: true, default: 10 },
      minPercent: { type: "number", min: 1, max: 90, default: 20 },
      tachometer: { ...GPIO, optional: true },
      pulsesPerTurn: { type: "number", min: 1, max: 16, integer: true, default: 2 },
    },
  },
  {
    type: "object",
    fields: {
      driver: { type: "choice", options: ["taps"] },
      taps: { type: "list", maxItems: 6, of: { type: "object", fields: { pin: GPIO, inverted: OFF } } },
      breakMs: { type: "number", min: 50, max: 5000, integer: true, default: 500 },
    },
  },
]);

export const FAN_KEY = frozen({ type: "variant", optional: true, tag: "driver", variants: DRIVERS });

declare module "../../profiles/profile.js" {
  interface ProfileKeys {
    fan: typeof FAN_KEY;
  }
}

export type FanProfile = Parsed<typeof FAN_KEY>;

export function outputsOf(fan: FanProfile | undefined): readonly Output[] {
  if (fan?.driver === "taps") return fan.taps;
  if (fan?.driver === "pwm") return [{ pin: fan.pin, inverted: fan.inverted }];
  if (fan?.driver !== "maxxfan-keys") return [];
  const keys = [fan.powerPin, fan.fasterPin, fan.slowerPin, fan.directionPin, fan.autoPin];
  return keys.map((pin) => ({ pin, inverted: fan.inverted }));
}
