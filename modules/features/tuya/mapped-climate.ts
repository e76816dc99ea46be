import { numberOf, type DataPoint } from "../../../drivers/tuya/data-points.js";
import { frozen } from "../../core/data/frozen.js";
import type { Parts, Scalar } from "../../core/entities/description.js";
import type { Services } from "../../core/services.js";
import { Climate } from "../shared/climate.js";
import type { TuyaProfile } from "./profile.js";
import { matches, valueOf, type MappedPart, type Writer } from "./values.js";

type ClimateMap = NonNullable<TuyaProfile["climate"]>;

/** The parts that are one data point each, under the same name. */
const PLAIN_PARTS = frozen(["target", "current", "preset", "fanMode"]);

/** A thermostat that the MCU runs. The mode is its power and its mode together. */
export class MappedClimate implements MappedPart {
  readonly #map: ClimateMap;
  readonly #writer: Writer;
  readonly #climate: Climate;
  #on = false;
  #mode: Scalar;
  #action: Scalar = null;

  constructor(services: Services, writer: Writer, map: ClimateMap) {
    const { min, max, target, mode, whenOn, preset, fanMode } = map;
    this.#map = map;
    this.#writer = writer;
    this.#mode = whenOn;
    this.#climate = new Climate(
      services,
      {
        id: "climate",
        name: "Thermostat",
        kind: "climate",
        min,
        max,
        step: target.scale ?? 1,
        modes: ["off", ...(mode?.names ?? [whenOn])],
        ...(preset && { presets: preset.names }),
        ...(fanMode && { fanModes: fanMode.names }),
      },
      {
        optimistic: false,
        restore: false,
        check: () => writer.check(),
        onCommand: (change) => this.onCommand(change),
      },
    );
  }

  take(point: DataPoint): boolean {
    const map = this.#map;
    const part = PLAIN_PARTS.find((key) => matches(map[key], point));
    if (part) {
      this.#climate.report({ [part]: valueOf(point, map[part]!) });
      return true;
    }
    if (matches(map.power, point)) this.#on = numberOf(point) !== 0;
    else if (matches(map.mode, point)) this.#mode = valueOf(point, map.mode) ?? this.#mode;
    else if (matches(map.action, point)) this.#action = valueOf(point, map.action);
    else return false;
    this.#climate.report(
      this.#on ? { mode: this.#mode, action: this.#action } : { mode: "off", action: "off" },
    );
    return true;
  }

  forget(): void {
    this.#action = null;
    this.#climate.report({ current: null, action: null });
  }

  /** Many thermostats take nothing while they are off, so the power goes on first and off last. */
  private onCommand(change: Parts): void {
    const map = this.#map;
    const writer = this.#writer;
    const { mode } = change;
    if (mode && mode !== "off") {
      writer.write(map.power, true);
      if (map.mode) writer.write(map.mode, mode);
    }
    for (const key of PLAIN_PARTS) if (key in change) writer.write(map[key]!, change[key]!);
    if (mode === "off") writer.write(map.power, false);
  }
}
