import { frozen } from "../../core/data/frozen.js";

export const MAX_TRIM_PERCENT = 50;

const TRIM = frozen({ type: "number", unit: "%", min: -MAX_TRIM_PERCENT, max: MAX_TRIM_PERCENT, default: 0 });

export const CALIBRATION = frozen({
  type: "object",
  label: "Calibration",
  keptOnReset: true,
  fields: {
    voltage: { ...TRIM, label: "Voltage" },
    current: { ...TRIM, label: "Current" },
    power: { ...TRIM, label: "Power", help: "On top of voltage and current." },
    energy: { ...TRIM, label: "Energy", help: "On top of power." },
  },
});

declare module "../../core/settings/sections.js" {
  interface Sections {
    calibration: typeof CALIBRATION;
  }
}
