import { numberOf, type DataPoint } from "../../../drivers/tuya/data-points.js";
import { Refusal } from "../../core/data/errors.js";
import type { Description, Scalar, Value } from "../../core/entities/description.js";
import type { Control, Entities, Entity } from "../../core/entities/entities.js";
import type { TuyaEntity } from "./profile.js";
import { hexDigits, matches, MAX_TEXT_BYTES, valueOf, type MappedPart, type Writer } from "./values.js";

function describe(mapping: TuyaEntity): Description {
  const { id, name, kind, unit, deviceClass, stateClass } = mapping;
  const common = { id, name, ...(unit && { unit }), ...(deviceClass && { deviceClass }) };
  switch (kind) {
    case "number":
      return { ...common, kind, min: mapping.min!, max: mapping.max!, step: mapping.scale ?? 1 };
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

  constructor(entities: Entities, writer: Writer, mapping: TuyaEntity) {
    this.#mapping = mapping;
    this.#writer = writer;
    this.#entity = entities.add(describe(mapping), null, mapping.kind.endsWith("sensor") ? undefined : this);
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

  take(point: DataPoint): boolean {
    const { kind, mask = -1 } = this.#mapping;
    if (!matches(this.#mapping, point)) return false;
    const binary = kind === "switch" || kind === "binary_sensor";
    this.#entity.report(binary ? (numberOf(point) & mask) !== 0 : valueOf(point, this.#mapping));
    return true;
  }

  forget(): void {
    this.#entity.report(null);
  }
}
