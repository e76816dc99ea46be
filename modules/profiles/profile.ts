/** The profile format. Keys are public and stored: add to them, never change them. */
import { Refusal } from "../core/data/errors.js";
import { frozen } from "../core/data/frozen.js";
import type { JsonObject } from "../core/data/json.js";
import type { Field, Parsed } from "../core/data/schema.js";
import { OFF } from "./fields.js";

const PROFILE_VERSION = 1;

function checkId(text: string, path: string): string {
  if (/^[a-z\d][a-z\d-]*$/i.test(text)) return text.toLowerCase();
  throw new Refusal(`${path}: may hold only letters, digits and hyphens`);
}

export const COMMON_KEYS = frozen({
  version: { type: "number", min: 1, max: PROFILE_VERSION, integer: true, default: PROFILE_VERSION },
  id: { type: "text", maxBytes: 40, refine: checkId, default: "custom" },
  name: { type: "text", maxBytes: 64, default: "Custom board" },
  vendor: { type: "text", maxBytes: 40, default: "Wattlet" },
  chip: { type: "choice", options: ["esp32", "esp32c3"], optional: true },
  tested: OFF,
});

/** The field of each other key. Each part adds its own. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface ProfileKeys {}

export interface ProfileFormat {
  readonly type: "object";
  readonly fields: typeof COMMON_KEYS & { readonly [Key in keyof ProfileKeys]: ProfileKeys[Key] };
}

export type Profile = Parsed<ProfileFormat>;

/** What a board has only one of. */
export type Resource = "free UART" | "transmitter" | "meter" | "fan" | "thermostat" | "first relay";

/** A part, as far as profiles go. */
export interface ProfilePiece {
  readonly profileKeys?: Readonly<Record<string, Field>>;
  /** Throws a Refusal for what the fields alone do not catch. */
  readonly checkProfile?: (profile: Profile) => void;
  /** Which of its keys takes each resource in this profile, if one does. */
  readonly claims?: (profile: Profile) => Partial<Record<Resource, string | false>>;
  /** Built-in profiles that stand for a kind of board, and not for a product. */
  readonly profiles?: readonly BuiltIn[];
  /** By the id of one of those: what a device with another's `chip` is offered in its place. */
  readonly replacements?: Readonly<Record<string, BuiltIn>>;
}

/** A profile before its defaults are filled in. */
export type BuiltIn = { readonly id: string } & JsonObject;

/** What is known of a part that the image lacks. */
export interface MissingPiece {
  readonly name: string;
  readonly profileKeys: readonly string[];
  readonly profileIds: readonly string[];
}
