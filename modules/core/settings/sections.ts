import type { JsonObject } from "../data/json.js";
import type { Field, ObjectField, Parsed } from "../data/schema.js";
import type { NAMES_SECTION } from "../entities/names.js";
import type { TIME_SECTION } from "../time/time-section.js";
import type { UPDATE_SECTION } from "../update/section.js";
import type { DEVICE_SECTIONS, PORTAL } from "./device-sections.js";

/** A group of settings. Keys are public and stored: add to them, never change them. */
export interface Section extends ObjectField {
  /** Survives a factory reset. */
  readonly keptOnReset?: true;
  /** Its keys whose values two devices cannot share. A restore takes them only from this device's own backup. */
  readonly addresses?: readonly string[];
  /** Throws a Refusal if the values that are set do not go together. */
  readonly check?: (values: JsonObject) => void;
  /** Its keys are not fixed, and each is such a field. */
  readonly anyKey?: Field;
  /** Rewrites a patch before its fields are checked. */
  readonly expand?: (patch: JsonObject) => JsonObject;
  /** The part that it belongs to, if the image was built without that. Its values are only kept. */
  readonly leftOut?: string;
}

/** Every section's type, by its name. Each part adds its own. */
export interface Sections {
  device: typeof DEVICE_SECTIONS.device;
  wifi: typeof DEVICE_SECTIONS.wifi;
  auth: typeof DEVICE_SECTIONS.auth;
  update: typeof UPDATE_SECTION;
  time: typeof TIME_SECTION;
  names: typeof NAMES_SECTION;
  portal: typeof PORTAL;
}

export type SectionTable = Readonly<Record<string, Section>>;
export type SectionName = keyof Sections;
export type SectionValues<Name extends SectionName> = Parsed<Sections[Name]>;
