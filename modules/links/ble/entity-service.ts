/** The service that is generated from the entities, and Device Information. */
import { frozen } from "../../core/data/frozen.js";
import type { Entities, Entity } from "../../core/entities/entities.js";
import { named } from "../../core/entities/names.js";
import { VERSION } from "../../core/system/version.js";
import type { Device } from "../../firmware/device.js";
import { PROPERTY, type Peripheral } from "../../platform/ble.js";
import { chipName } from "../../profiles/pins.js";
import { attributeText, decodeCommand, encodeValue, presentationOf } from "./entity-values.js";
import { AREA, LAST_ERROR_TAG } from "./tags.js";
import {
  ENTITY_DESCRIPTION,
  ENTITY_SERVICE,
  entityUuid,
  LAST_ERROR,
  PRESENTATION_FORMAT,
  USER_DESCRIPTION,
} from "./uuids.js";

/** Manufacturer, model, serial number, firmware and hardware. */
const INFORMATION = frozen(["2a29", "2a24", "2a25", "2a26", "2a27"]);
/** Each entity has four tags: its value's, then these. */
const DESCRIPTORS = frozen([USER_DESCRIPTION, PRESENTATION_FORMAT, ENTITY_DESCRIPTION]);

export function addInformation(radio: Peripheral): void {
  radio.addService("180a");
  INFORMATION.forEach((uuid, index) =>
    radio.addCharacteristic(uuid, AREA.information + index, PROPERTY.read),
  );
}

export function readInformation({ identity, platform, profiles }: Device, tag: number): Uint8Array {
  const { ble } = profiles.chosen;
  const values = [
    ble?.manufacturer ?? identity.vendor,
    ble?.model ?? identity.model,
    identity.id,
    ble?.firmwareVersion ?? VERSION,
    chipName(platform.system.chip),
  ];
  return attributeText(values[tag]!);
}

export function tagOf({ index }: Entity): number {
  return AREA.entities + 4 * index;
}

export function isValueTag(tag: number): boolean {
  return tag % 4 === 0;
}

function entityAt({ all }: Entities, tag: number): Entity {
  return all[(tag - AREA.entities) >> 2]!;
}

function propertiesOf({ description, control }: Entity): number {
  const readable = description.kind === "button" ? 0 : PROPERTY.read | PROPERTY.notify;
  return readable | (control ? PROPERTY.write : 0);
}

export function addEntities(radio: Peripheral, { all }: Entities): void {
  radio.addService(ENTITY_SERVICE);
  for (const entity of all) {
    const tag = tagOf(entity);
    radio.addCharacteristic(entityUuid(entity.description.id), tag, propertiesOf(entity) | PROPERTY.bonded);
    DESCRIPTORS.forEach((uuid, index) => radio.addDescriptor(uuid, tag + 1 + index));
  }
  radio.addCharacteristic(LAST_ERROR, LAST_ERROR_TAG, PROPERTY.read);
}

export function readEntity({ entities, settings }: Device, tag: number): Uint8Array {
  const { description, value } = entityAt(entities, tag);
  if (isValueTag(tag)) return encodeValue(description, value);
  if (tag % 4 === 2) return presentationOf(description);
  const shown = named(description, settings, entities.all);
  return attributeText(tag % 4 === 1 ? shown.name : JSON.stringify(shown));
}

export function writeEntity(entities: Entities, tag: number, bytes: Uint8Array): void {
  const { description } = entityAt(entities, tag);
  entities.command(description.id, decodeCommand(description, bytes), "ble");
}
