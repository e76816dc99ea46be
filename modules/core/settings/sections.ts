/** Every setting, by section. Keys are public and stored: add to them, never change them. */
import { frozen } from "../data/frozen.js";
import type { JsonObject } from "../data/json.js";
import type { ObjectField, Parsed } from "../data/schema.js";
import { FEATURE_SECTIONS } from "../feature-settings.js";
import { LINK_SECTIONS, PORTAL } from "./device-sections.js";

export interface Section extends ObjectField {
  /** Survives a factory reset. */
  readonly keptOnReset?: true;
  /** Throws a Refusal if the values that are set do not go together. */
  readonly check?: (values: JsonObject) => void;
  /** Rewrites a patch before its fields are checked. */
  readonly expand?: (patch: JsonObject) => JsonObject;
}

export const SECTIONS = frozen({ ...LINK_SECTIONS, ...FEATURE_SECTIONS, portal: PORTAL }) satisfies Record<
  string,
  Section
>;

export type SectionName = keyof typeof SECTIONS;
export type SectionValues<Name extends SectionName> = Parsed<(typeof SECTIONS)[Name]>;
