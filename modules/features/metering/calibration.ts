import { frozen } from "../../core/data/frozen.js";
import type { JsonObject } from "../../core/data/json.js";
import type { Control } from "../../core/entities/entities.js";
import { addSettingEntity } from "../../core/entities/setting-entity.js";
import type { Services } from "../../core/services.js";
import type { Settings } from "../../core/settings/settings.js";
import { outletSection } from "../shared/outlets.js";
import { CALIBRATION_SECTIONS, MAX_TRIM_PERCENT } from "./settings.js";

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

/** What the chip's readings are multiplied by. */
export interface Trim {
  readonly voltage: number;
  readonly current: number;
  readonly power: number;
  readonly energy: number;
}

interface Trimmed {
  /** An outlet has one only with a calibration of its own. It then stands in place of the board's. */
  trim?: Trim;
}

export const NO_TRIM = frozen({ voltage: 1, current: 1, power: 1, energy: 1 });

/** Voltage and current carry over into power, and power into energy. */
function onTopOf(base: Trim, percent: Omit<Trim, "voltage"> & Partial<Trim>): Trim {
  const voltage = 1 + (percent.voltage ?? 0) / 100;
  const current = 1 + percent.current / 100;
  const power = voltage * current * (1 + percent.power / 100);
  return {
    voltage: base.voltage * voltage,
    current: base.current * current,
    power: base.power * power,
    energy: base.energy * power * (1 + percent.energy / 100),
  };
}

/** Declares the calibration's entities, and keeps the trims of the board and of its outlets up to date. */
export class Calibration implements Control {
  readonly #settings: Settings;
  readonly #board: Trimmed;
  readonly #outlets: readonly Trimmed[];

  constructor(services: Services, board: Trimmed, outlets: readonly Trimmed[], powerOnly: boolean) {
    const { entities, settings } = services;
    this.#settings = settings;
    this.#board = board;
    this.#outlets = outlets;
    for (let at = powerOnly ? TRIMMED.indexOf("power") : 0; at < TRIMMED.length; at++)
      addSettingEntity(services, TRIMS[at]!, "calibration", TRIMMED[at]!);
    entities.add(RESET, null, this);
    settings.follow("calibration", this.update, this);
    if (outlets.length > 1) settings.changes.subscribe(this.onSettings, this);
  }

  /** The reset button. */
  set(): void {
    const patch: JsonObject = {};
    for (const [name, { fields }] of Object.entries(CALIBRATION_SECTIONS))
      patch[name] = Object.fromEntries(Object.keys(fields).map((key) => [key, null]));
    this.#settings.patch(patch);
  }

  private onSettings(section: string): void {
    if (section.startsWith("calibration")) this.update();
  }

  private update(): void {
    const outlets = this.#outlets;
    const base = (this.#board.trim = onTopOf(NO_TRIM, this.#settings.get("calibration")));
    for (let at = 0; outlets.length > 1 && at < outlets.length; at++) {
      const own = this.#settings.get(outletSection("calibration", at));
      if (own.current || own.power || own.energy) outlets[at]!.trim = onTopOf(base, own);
      else delete outlets[at]!.trim;
    }
  }
}
