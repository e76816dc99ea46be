import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import type { BaseDevice } from "../../firmware/device.js";
import type { Part } from "../../firmware/part.js";
import { OUTPUT } from "../../profiles/fields.js";
import type { Profile } from "../../profiles/profile.js";
import { startIndicator } from "./indicator.js";

const SETTINGS = frozen({
  type: "object",
  label: "Indicator",
  fields: { enabled: { type: "boolean", label: "Status light", default: true } },
});

const INDICATOR = frozen({
  type: "object",
  optional: true,
  fields: { red: OUTPUT, green: OUTPUT, blue: OUTPUT, single: OUTPUT },
});

declare module "../../core/settings/sections.js" {
  interface Sections {
    indicator: typeof SETTINGS;
  }
}

declare module "../../profiles/profile.js" {
  interface ProfileKeys {
    indicator: typeof INDICATOR;
  }
}

function checkProfile({ indicator }: Profile): void {
  if (!indicator) return;
  const { red, green, blue, single } = indicator;
  if (single ? red || green || blue : !red || !green)
    throw new Refusal("profile.indicator: give either single, or red and green (and blue, if there is one)");
}

export default frozen<Part<BaseDevice>>({
  name: "indicator",
  kind: "feature",
  safeMode: 2,
  settings: { indicator: SETTINGS },
  unusedSettings: ({ profiles }) => (profiles.chosen.indicator ? [] : ["indicator"]),
  profileKeys: { indicator: INDICATOR },
  checkProfile,
  wire(profile, wiring) {
    wiring.indicator = profile.indicator;
  },
  start(device, { indicator }) {
    if (indicator) startIndicator(device, device.platform.io.Digital, indicator);
  },
});
