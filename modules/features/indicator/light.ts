/** As much of the part as the recovery image needs, which reads no profile. */
import { frozen } from "../../core/data/frozen.js";
import type { BaseDevice } from "../../firmware/device.js";
import type { Part } from "../../firmware/part.js";
import { startIndicator } from "./indicator.js";

const SETTINGS = frozen({
  type: "object",
  label: "Indicator",
  fields: { enabled: { type: "boolean", label: "Status light", default: true } },
});

declare module "../../core/settings/sections.js" {
  interface Sections {
    indicator: typeof SETTINGS;
  }
}

export default frozen<Part<BaseDevice>>({
  name: "indicator",
  kind: "feature",
  safeMode: 2,
  settings: { indicator: SETTINGS },
  start(device, { indicator }) {
    if (indicator) startIndicator(device, device.platform.io.Digital, indicator);
  },
});
