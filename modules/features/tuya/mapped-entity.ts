import type { DataPoint } from "../../../drivers/tuya/data-points.js";
import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import type { Description, Scalar, Value } from "../../core/entities/description.js";
import type { Control, Entities, Entity } from "../../core/entities/entities.js";
import type { TuyaEntity } from "./profile.js";
import {
  flagOf,
  hexDigits,
  MAX_TEXT_BYTES,
  stepOf,
  valueOf,
  type MappedPart,
  type Range,
  type Writer,
} from "./values.js";

/** From a freezer to an oven. */
const CELSIUS = frozen({ min: -60, max: 500 });
const FAHRENHEIT = frozen({ min: -76, max: 932 });
const PERCENT = frozen({ min: 0, max: 100 });
const PERCENT_CLASSES: readonly string[] = frozen(["battery", "humidity", "moisture"]);

/** What a sensor can read, unless its profile says otherwise. */
function usualRange({ unit, fahrenheit, deviceClass = "" }: TuyaEntity): Range {
  if (unit === "°F") return FAHRENHEIT;
  if (fahrenheit || (unit ? unit === "°C" : deviceClass === "temperature")) return CELSIUS;
  return PERCENT_CLASSES.includes(deviceClass) ? PERCENT : {};
}

/** The light that an entity is a side of: as its brightness, or as a switch of the same data point. */
export function lightOf({ id, kind, dp }: TuyaEntity, all: readonly TuyaEntity[]): TuyaEntity | undefined {
  return all.find(
    (light) => light.kind === "light" && (light.brightness === id || (kind === "switch" && light.dp === dp)),
  );
}

function describe(mapping: TuyaEntity, light: TuyaEntity | undefined): Description {
  const { id, name, kind, deviceClass, stateClass } = mapping;
  const unit = mapping.fahrenheit ? "°C" : mapping.unit;
  const common = {
    id,
    name,
    ...(unit && { unit }),
    ...(deviceClass && { deviceClass }),
    ...(light && { partOf: light.id }),
    ...(light?.keepParts && { alsoAlone: true as const }),
  };
  switch (kind) {
    case "number":
      return {
        ...common,
        kind,
        min: mapping.min!,
        max: mapping.max!,
        step: stepOf(mapping),
      };
    case "light":
      return { ...common, kind, ...(mapping.brightness && { parts: { brightness: mapping.brightness } }) };
    case "select":
      return { ...common, kind, options: mapping.names! };
    case "text":
      return { ...common, kind, maxBytes: MAX_TEXT_BYTES };
    case "sensor":
      return { ...common, kind, ...(stateClass && { stateClass }) };
    default:
      return { ...common, kind };
  }
}

/** One data point as one entity. It changes when the MCU says so, and not when it is asked to. */
export class MappedEntity implements MappedPart, Control {
  readonly #mapping: TuyaEntity;
  readonly #writer: Writer;
  readonly #entity: Entity;

  constructor(entities: Entities, writer: Writer, mapping: TuyaEntity, light: TuyaEntity | undefined) {
    this.#mapping = mapping;
    this.#writer = writer;
    this.#entity = entities.add(
      describe(mapping, light),
      null,
      mapping.kind.endsWith("sensor") ? undefined : this,
    );
  }

  check(value: Value): void {
    const { id, type } = this.#mapping;
    if (type === "raw") {
      const digits = hexDigits(value as string);
      if (digits.length % 2 !== 0 || !/^[\da-f]+$/i.test(digits))
        throw new Refusal(`${id}: must be pairs of hex digits`);
    }
    this.#writer.check();
  }

  set(value: Value): void {
    this.#writer.write(this.#mapping, value as Scalar);
  }

  get mappings(): readonly TuyaEntity[] {
    return [this.#mapping];
  }

  read(mapping: TuyaEntity, point: DataPoint): Scalar | undefined {
    const { kind, mask, stateClass } = mapping;
    if (kind === "switch" || kind === "light" || kind === "binary_sensor")
      return flagOf(point, mapping, mask);
    const usual = usualRange(mapping);
    const { min = usual.min, max = usual.max } = mapping;
    // Home Assistant would book all of a total that dips and comes back.
    const floor = stateClass === "total_increasing" ? Number(this.#entity.value ?? min ?? 0) : min;
    return valueOf(point, mapping, { min: floor, max });
  }

  show(_mapping: TuyaEntity, value: Scalar): void {
    this.#entity.report(value);
  }
}
