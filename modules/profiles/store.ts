import { Refusal } from "../core/data/errors.js";
import { frozen } from "../core/data/frozen.js";
import type { Records } from "../core/storage/records.js";
import type { Chip } from "../platform/platform.js";
import type { Catalog } from "./catalog.js";
import type { Profile } from "./profile.js";

/** A built-in profile is stored as its id, so that a later release can correct it; any other, whole. */
const FORMAT = frozen({ key: "profile", version: 1, bulky: true });

export function saveProfile(records: Records, catalog: Catalog, profile: Profile): void {
  records.write(FORMAT, catalog.isBuiltIn(profile) ? profile.id : profile);
}

/** Throws a Refusal if what is stored does not fit this image or this chip. */
export function loadProfile(records: Records, catalog: Catalog, chip?: Chip): Profile {
  const stored = records.read(FORMAT);
  if (stored === undefined && records.has(FORMAT))
    throw new Refusal("profile: the stored one cannot be read");
  if (stored === undefined) return catalog.bare;
  return typeof stored === "string" ? catalog.resolve(stored, chip) : catalog.parseStored(stored, chip, true);
}
