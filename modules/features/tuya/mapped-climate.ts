import type { DataPoint } from "../../../drivers/tuya/data-points.js";
import { frozen } from "../../core/data/frozen.js";
import type { Parts, Scalar } from "../../core/entities/description.js";
import type { Services } from "../../core/services.js";
import { Climate } from "../shared/climate.js";
import type { TuyaProfile } from "./profile.js";
import { flagOf, stepOf, valueOf, type MappedPart, type Mapping, type Writer } from "./values.js";

type ClimateMap = NonNullable<TuyaProfile["climate"]>;

/** The parts that are one data point each, under the same name. */
const PLAIN_PARTS = frozen(["target", "current", "preset", "fanMode"]);
const MEASURABLE = frozen({ min: -60, max: 125 });
/** Home Assistant offers this beside any list of presets. */
const NO_PRESET = "none";

function findName(names: readonly string[], wanted: string): string | undefined {
  return names.find((name) => name.toLowerCase() === wanted);
}

/** A thermostat that the MCU runs. The mode is its power and its mode together. */
export class MappedClimate implements MappedPart {
  readonly #map: ClimateMap;
  readonly #writer: Writer;
  readonly #climate: Climate;
  #on: Scalar = null;
  #mode: Scalar;
  #action: Scalar = null;

  constructor(services: Services, writer: Writer, map: ClimateMap) {
    const { min, max, target, mode, whenOn, preset, fanMode } = map;
    this.#map = map;
    this.#writer = writer;
    this.#mode = mode ? null : whenOn;
    this.#climate = new Climate(
      services,
      {
        id: "climate",
        name: "Thermostat",
        kind: "climate",
        min,
        max,
        step: stepOf(target),
        modes: ["off", ...(mode?.names ?? [whenOn])],
        ...(preset && {
          presets: findName(preset.names, NO_PRESET) ? preset.names : [...preset.names, NO_PRESET],
        }),
        ...(fanMode && { fanModes: fanMode.names }),
      },
      {
        optimistic: false,
        restore: false,
        check: () => writer.check(),
        onCommand: (change) => this.onCommand(change),
      },
    );
    for (const mapping of this.mappings) if (mapping) this.show(mapping, null);
  }

  get mappings(): readonly (Mapping | undefined)[] {
    const { power, mode, action, target, current, preset, fanMode } = this.#map;
    return [power, mode, action, target, current, preset, fanMode];
  }

  read(mapping: Mapping, point: DataPoint): Scalar | undefined {
    const map = this.#map;
    if (mapping === map.power) return flagOf(point, mapping);
    return valueOf(point, mapping, mapping === map.target ? map : MEASURABLE);
  }

  show(mapping: Mapping, value: Scalar): void {
    const map = this.#map;
    const part = PLAIN_PARTS.find((key) => map[key] === mapping);
    if (part) return this.#climate.report({ [part]: value });
    if (mapping === map.power) this.#on = value;
    else if (mapping === map.mode) this.#mode = value;
    else this.#action = value;
    const idle = this.#on === null ? null : "off";
    this.#climate.report(
      this.#on ? { mode: this.#mode, action: this.#action } : { mode: idle, action: idle },
    );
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
    for (const key of PLAIN_PARTS) {
      let value = change[key];
      if (key === "preset" && value === NO_PRESET)
        value = findName(map.preset!.names, NO_PRESET) ?? findName(map.preset!.names, "manual");
      if (value !== undefined) writer.write(map[key]!, value);
    }
    if (mode === "off") writer.write(map.power, false);
  }
}
