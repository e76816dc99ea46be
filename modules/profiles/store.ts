import { frozen } from "../core/data/frozen.js";
import type { Records } from "../core/storage/records.js";
import { parseChoice } from "../core/data/schema.js";
import type { Chip } from "../platform/platform.js";
import { BARE, CATALOG } from "./catalog.js";
import type { Profile } from "./schema.js";
import { checkChip, parseProfile } from "./validate.js";

/** A built-in profile is stored as its id, so that a later release can correct it; any other, whole. */
const FORMAT = frozen({ key: "profile", version: 1 });

/** `choice` is a built-in profile's id, or a profile. */
export function resolveProfile(choice: unknown, chip?: Chip): Profile {
  if (typeof choice !== "string") return parseProfile(choice, chip);
  const ids = CATALOG.map(({ id }) => id);
  const profile = CATALOG[ids.indexOf(parseChoice(ids, choice, "profile"))]!;
  checkChip(profile, chip);
  return profile;
}

export function saveProfile(records: Records, profile: Profile): void {
  records.write(FORMAT, CATALOG.includes(profile) ? profile.id : profile);
}

/** Throws a Refusal if what is stored does not fit this release or this chip. */
export function loadProfile(records: Records, chip?: Chip): Profile {
  const stored = records.read(FORMAT);
  return stored === undefined ? BARE : resolveProfile(stored, chip);
}
