import { frozen } from "../../core/data/frozen.js";
import { numberedId } from "../../core/entities/description.js";
import { MAX_RELAYS } from "../../profiles/fields.js";

export const POWER_ON_OPTIONS = frozen(["off", "on", "last"]);
export const MAX_AUTO_OFF_SECONDS = 86400;

const RELAY_SETTINGS = frozen({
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

/** `relay` to `relay32`. They have one type, for which the first stands. */
export const RELAY_SECTIONS = frozen(
  Array.from({ length: MAX_RELAYS }, (_, index) => numberedId("relay", index) as "relay"),
);
export const SWITCHING_SETTINGS = frozen(
  Object.fromEntries(RELAY_SECTIONS.map((name) => [name, RELAY_SETTINGS])),
);

declare module "../../core/settings/sections.js" {
  interface Sections {
    relay: typeof RELAY_SETTINGS;
  }
}
