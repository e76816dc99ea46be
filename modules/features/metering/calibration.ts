import { frozen } from "../../core/data/frozen.js";
import { addSettingEntity } from "../../core/entities/setting-entity.js";
import type { Services } from "../../core/services.js";
import { MAX_TRIM_PERCENT } from "./settings.js";

const TRIMMED = frozen(["voltage", "current", "power", "energy"]);

const TRIMS = frozen(
  TRIMMED.map((key) => ({
    id: `${key}_calibration`,
    name: `${key[0]!.toUpperCase()}${key.slice(1)} calibration`,
    kind: "number" as const,
    category: "config" as const,
    disabledByDefault: true as const,
    unit: "%",
    min: -MAX_TRIM_PERCENT,
    max: MAX_TRIM_PERCENT,
    step: 0.1,
  })),
);

const RESET = frozen({
  id: "reset_calibration",
  name: "Reset calibration",
  kind: "button",
  category: "config",
  disabledByDefault: true,
});

/** What the chip's readings are multiplied by. Voltage and current carry over into power, and power into energy. */
export class Calibration {
  voltage = 1;
  current = 1;
  power = 1;
  energy = 1;

  constructor(services: Services) {
    const { entities, settings } = services;
    TRIMMED.forEach((key, index) => addSettingEntity(services, TRIMS[index]!, "calibration", key));
    entities.add(RESET, null, {
      set: () => settings.patch({ calibration: { voltage: null, current: null, power: null, energy: null } }),
    });
    settings.follow("calibration", (percent) => {
      this.voltage = 1 + percent.voltage / 100;
      this.current = 1 + percent.current / 100;
      this.power = this.voltage * this.current * (1 + percent.power / 100);
      this.energy = this.power * (1 + percent.energy / 100);
    });
  }
}
