import { frozen } from "../../core/data/frozen.js";

export const POWER_ON_OPTIONS = frozen(["off", "on", "last"]);
export const MAX_AUTO_OFF_SECONDS = 86400;

export const RELAY_SETTINGS = frozen({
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

declare module "../../core/settings/sections.js" {
  interface Sections {
    relay: typeof RELAY_SETTINGS;
    relay2: typeof RELAY_SETTINGS;
    relay3: typeof RELAY_SETTINGS;
    relay4: typeof RELAY_SETTINGS;
  }
}
