/** A profile's `tuya`: the serial line to the MCU, and what its data points mean. */
import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import type { Parsed } from "../../core/data/schema.js";
import { CELSIUS, GPIO } from "../../profiles/fields.js";
import { OSCILLATION } from "../shared/fan-descriptions.js";
import { endOf, toCode, type Mapping } from "./values.js";

const DP = frozen({ type: "number", min: 1, max: 255, integer: true });
const AMOUNT = frozen({ type: "number", min: -2147483648, max: 2147483647, optional: true });
const SCALE = frozen({ type: "number", min: 0.000001, max: 1000000, optional: true });
const OPTION = frozen({ type: "boolean", optional: true });
const CONVERSION = frozen({ scale: SCALE, offset: AMOUNT, fahrenheit: OPTION });
const WORD = frozen({ type: "text", maxBytes: 32, required: true });
const NAMES = frozen({ type: "list", of: WORD, maxItems: 16 });
const MODES = frozen(["heat", "cool", "heat_cool", "auto", "dry", "fan_only"]);
const ACTIONS = frozen(["off", "idle", "heating", "cooling", "drying", "fan"]);
const CODED = frozen({ type: "choice", options: ["enum", "bool", "value"], default: "enum" });
const NUMERIC = frozen({ type: "choice", options: ["value", "enum"], default: "value" });

const FLAG = frozen({
  type: "object",
  fields: { dp: DP, type: { ...CODED, default: "bool" } },
});
const SCALED = frozen({ type: "object", fields: { dp: DP, type: NUMERIC, scale: SCALE } });
const DEGREES = frozen({ type: "object", fields: { dp: DP, type: NUMERIC, ...CONVERSION } });
const NAMED = frozen({ type: "object", optional: true, fields: { dp: DP, type: CODED, names: NAMES } });

/** The types that each kind of entity can stand for. */
const KINDS = frozen({
  sensor: ["value", "enum", "bitmap", "string", "raw", "bool"],
  binary_sensor: ["bool", "enum", "value", "bitmap", "raw"],
  switch: ["bool", "enum", "value"],
  light: ["bool", "enum", "value"],
  number: ["value", "enum"],
  select: ["enum", "bool", "value"],
  text: ["string", "raw"],
});

/** Ids of the entities, topics and commands that any device may have. */
const TAKEN_IDS =
  "^(availability|type|get|reset|restart|fault|signal|uptime|free_memory|reset_reason|safe_mode|mcu|energy|" +
  "button\\d?|climate|cover|active|speed|level|direction|auto_hold)$";

function checkEntityId(text: string, path: string): string {
  const id = text.toLowerCase();
  if (!/^[a-z][a-z\d_]*$/.test(id))
    throw new Refusal(`${path}: must start with a letter, and hold only letters, digits and underscores`);
  if (new RegExp(TAKEN_IDS).test(id)) throw new Refusal(`${path}: ${id} is taken`);
  return id;
}

const ENTITY = frozen({
  type: "object",
  fields: {
    dp: DP,
    type: { type: "choice", options: KINDS.sensor },
    kind: {
      type: "choice",
      options: ["sensor", "binary_sensor", "switch", "light", "number", "select", "text"],
    },
    id: { ...WORD, refine: checkEntityId },
    name: { ...WORD, maxBytes: 48 },
    ...CONVERSION,
    start: { type: "number", min: 0, max: 1023, integer: true, optional: true },
    length: { type: "number", min: 1, max: 4, integer: true, optional: true },
    signed: OPTION,
    endianness: { type: "choice", options: ["big", "little"], optional: true },
    names: { ...NAMES, optional: true },
    mask: { type: "number", min: 1, max: 0xffffffff, integer: true, optional: true },
    brightness: { ...WORD, refine: checkEntityId, optional: true },
    keepParts: OPTION,
    min: AMOUNT,
    max: AMOUNT,
    unit: { ...WORD, maxBytes: 12, optional: true },
    deviceClass: { ...WORD, optional: true },
    stateClass: { type: "choice", options: ["measurement", "total", "total_increasing"], optional: true },
  },
});

export const TUYA = frozen({
  type: "object",
  optional: true,
  fields: {
    rx: GPIO,
    tx: GPIO,
    baud: { type: "choice", options: ["auto", "9600", "115200"], default: "auto" },
    reset: { type: "choice", options: ["factory", "press", "ignore"], default: "factory" },
    fan: {
      type: "object",
      optional: true,
      fields: {
        power: FLAG,
        speed: SCALED,
        speeds: { type: "number", min: 1, max: 100, integer: true },
        direction: { type: "object", optional: true, fields: { dp: DP, type: CODED } },
        auto: { ...FLAG, optional: true },
        oscillation: { ...FLAG, optional: true },
      },
    },
    climate: {
      type: "object",
      optional: true,
      fields: {
        power: FLAG,
        target: DEGREES,
        current: { ...DEGREES, optional: true },
        min: { ...CELSIUS, default: 5 },
        max: { ...CELSIUS, default: 35 },
        whenOn: { type: "choice", options: MODES, default: "heat" },
        mode: {
          ...NAMED,
          fields: { ...NAMED.fields, names: { ...NAMES, of: { type: "choice", options: MODES } } },
        },
        action: {
          ...NAMED,
          fields: { ...NAMED.fields, names: { ...NAMES, of: { type: "choice", options: ACTIONS } } },
        },
        preset: NAMED,
        fanMode: NAMED,
      },
    },
    entities: { type: "list", of: ENTITY, maxItems: 16, default: [] },
  },
});

declare module "../../profiles/profile.js" {
  interface ProfileKeys {
    tuya: typeof TUYA;
  }
}

export type TuyaProfile = Parsed<typeof TUYA>;
export type TuyaEntity = Parsed<typeof ENTITY>;

export function checkTuya({ climate, entities, fan }: TuyaProfile): void {
  if (climate) {
    const path = "profile.tuya.climate";
    if (climate.min >= climate.max) throw new Refusal(`${path}.min: must be below max`);
    checkRange(path, climate.target, climate.min, climate.max);
    for (const key of ["mode", "preset", "fanMode"] as const)
      if (climate[key]) checkNames(`${path}.${key}`, climate[key]);
  }
  if (fan?.speed.scale && (fan.speed.scale > 1 || fan.speed.type === "enum"))
    throw new Refusal("profile.tuya.fan.speed.scale: must be 1 or less, and is not for an enum");
  entities.forEach((entity, index) => {
    const path = `profile.tuya.entities[${index}]`;
    const { id, kind, type, min, max } = entity;
    const types: readonly string[] = KINDS[kind];
    if (entities.findIndex((other) => other.id === id) < index || (fan?.oscillation && id === OSCILLATION.id))
      throw new Refusal(`${path}.id: ${id} is taken`);
    if (!types.includes(type)) throw new Refusal(`${path}.type: a ${kind} takes ${types.join(", ")}`);
    if (entity.mask && kind !== "binary_sensor") throw new Refusal(`${path}.mask: is for a binary_sensor`);
    if (entity.names && kind !== "select" && kind !== "sensor")
      throw new Refusal(`${path}.names: are for a select or a sensor`);
    if (kind === "select") checkNames(path, entity);
    checkPiece(path, entity);
    checkLight(path, entity, entities);
    if (entity.fahrenheit && (entity.unit ?? "°C") !== "°C")
      throw new Refusal(`${path}.unit: is °C with fahrenheit, which converts what the MCU sends`);
    if (kind === "sensor" && min! >= max!) throw new Refusal(`${path}.min: must be below max`);
    if (kind !== "number") return;
    if (min === undefined || max === undefined || min >= max)
      throw new Refusal(`${path}: a number needs a min, and a max above it`);
    checkRange(path, entity, min, max);
  });
}

function checkLight(path: string, entity: TuyaEntity, entities: readonly TuyaEntity[]): void {
  const { kind, brightness, keepParts } = entity;
  if (kind !== "light" && (brightness || keepParts))
    throw new Refusal(`${path}.${brightness ? "brightness" : "keepParts"}: is for a light`);
  if (!brightness) return;
  const number = entities.find(({ id }) => id === brightness);
  if (number?.kind !== "number" || entities.find((other) => other.brightness === brightness) !== entity)
    throw new Refusal(`${path}.brightness: must be the id of a number in this list that no other light has`);
}

function checkPiece(path: string, entity: TuyaEntity): void {
  const { kind, type, start, length, signed, endianness, offset, fahrenheit } = entity;
  if (start === undefined) {
    if (length || signed || endianness || (type === "raw" && kind === "binary_sensor"))
      throw new Refusal(`${path}.start: is required, to say where in the data point the value is`);
    if ((offset || fahrenheit) && (type === "raw" || type === "string"))
      throw new Refusal(`${path}: offset and fahrenheit need a number; cut one from a raw value with start`);
  } else if (!kind.endsWith("sensor") || (type !== "raw" && type !== "value"))
    throw new Refusal(`${path}.start: is for a sensor or a binary_sensor of the type raw or value`);
  else if (type === "value" && endOf(entity) > 4)
    throw new Refusal(`${path}.start: the type value has only 4 bytes`);
}

function checkNames(path: string, { type, names = [] }: { type: string; names?: readonly string[] }): void {
  if (names.length === 0 || new Set(names.map((name) => name.toLowerCase())).size < names.length)
    throw new Refusal(`${path}.names: needs one or more, all different`);
  if (type === "bool" && names.length > 2) throw new Refusal(`${path}.names: a bool has only two values`);
}

/** A number that did not fit would wrap, and the MCU would be told another. */
function checkRange(path: string, point: Mapping, min: number, max: number): void {
  const { type, scale = 1 } = point;
  const [least, most] = type === "enum" ? [0, 255] : [AMOUNT.min, AMOUNT.max];
  if (toCode(min, point) < least || toCode(max, point) > most)
    throw new Refusal(`${path}: ${min} to ${max} does not fit the type ${type} at a scale of ${scale}`);
}
