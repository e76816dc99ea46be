/** Entity descriptions as ListEntities messages. */
import type { ClimateDescription, Description } from "../../core/entities/description.js";
import type { Entity } from "../../core/entities/entities.js";
import { givenName, type Names } from "../../core/entities/names.js";
import {
  brightnessOf,
  categoryOf,
  describedAs,
  isListed,
  isMain,
  startsDisabled,
} from "../shared/home-assistant.js";
import { Message } from "../shared/protobuf.js";
import { COLOR_MODE, keyOf, kindOf, KINDS, numberOf, WORDS } from "./protocol.js";

/** Of a sensor that names none. */
const DEFAULT_DECIMALS = 2;
/** It tells its current temperature, and its action. */
const CLIMATE_FEATURES = 0x21;

export function describe(
  description: Description,
  entities: readonly Entity[],
  namelessMain: boolean,
  names?: Names,
): Message {
  const { id, unit } = description;
  const kind = kindOf(description);
  const nameless = namelessMain && isMain(description, entities) && !names?.[id];
  const message = new Message(kind.list)
    .text(1, id)
    .fixed(2, keyOf(id))
    .text(3, nameless ? "" : uniqueName(description, entities, names))
    .uint(kind.disabled, startsDisabled(description))
    .uint(kind.category, numberOf(WORDS.category, categoryOf(description)));
  if (kind.deviceClass) message.text(kind.deviceClass, description.deviceClass);
  switch (description.kind) {
    case "sensor":
      if (kind === KINDS.text_sensor) return message;
      return message
        .text(6, unit)
        .uint(7, description.displayDecimals ?? description.decimals ?? DEFAULT_DECIMALS)
        .uint(10, numberOf(WORDS.stateClass, description.stateClass));
    case "number":
      return message
        .float(6, description.min)
        .float(7, description.max)
        .float(8, description.step)
        .text(11, unit);
    case "select":
      return message.texts(6, description.options);
    case "event":
      return message.texts(9, description.options);
    case "text":
      return message.uint(9, description.maxBytes);
    case "cover":
      // It has a position, and can stop.
      return message.uint(6, true).uint(12, true);
    case "fan": {
      const { direction, preset, oscillation } = description.parts;
      const presets = describedAs(entities, preset);
      return message
        .uint(5, oscillation ? true : undefined)
        .uint(6, true)
        .uint(7, direction !== undefined)
        .uint(8, description.speeds)
        .texts(12, presets?.kind === "select" ? presets.options : presets?.words);
    }
    case "light": {
      const dims = brightnessOf(description, entities) !== undefined;
      // Field 5 is for older clients.
      return message.uint(5, dims).uint(12, dims ? COLOR_MODE.brightness : COLOR_MODE.onOff);
    }
    case "climate":
      return describeClimate(message, description);
    default:
      return message;
  }
}

/** Home Assistant makes its unique id of the kind and the name, and drops an entity whose id is taken. */
function uniqueName(description: Description, entities: readonly Entity[], names: Names): string {
  const { id } = description;
  const nameOf = (each: Description): string =>
    givenName(each, names, entities) ?? each.formerName ?? each.name;
  const name = nameOf(description);
  for (const { description: other } of entities) {
    if (other === description) break;
    if (other.kind === description.kind && isListed(other) && nameOf(other) === name)
      return `${name} (${id})`;
  }
  return name;
}

function describeClimate(message: Message, description: ClimateDescription): Message {
  const { min, max, step, modes, fanModes = [], swingModes = [], presets = [] } = description;
  for (const mode of modes) message.uint(7, numberOf(WORDS.mode, mode));
  for (const mode of swingModes) message.uint(14, numberOf(WORDS.swingMode, mode));
  for (const mode of fanModes) addChoice(message, WORDS.fanMode, mode, 13, 15);
  for (const preset of presets) addChoice(message, WORDS.preset, preset, 16, 17);
  // Fields 5 and 12 tell older clients what the feature flags do.
  message.uint(5, true).uint(12, true).uint(27, CLIMATE_FEATURES);
  return message.float(8, min).float(9, max).float(10, step).float(21, 0.1);
}

/** A word that ESPHome's enum lacks goes into the field for custom ones. */
export function addChoice(
  message: Message,
  words: readonly string[],
  word: unknown,
  field: number,
  customField: number,
): void {
  const number = numberOf(words, word);
  if (number !== undefined) message.uint(field, number);
  else if (typeof word === "string") message.text(customField, word);
}
