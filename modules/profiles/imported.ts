/** What every importer gives, and what it must say of its result. */
import type { JsonObject } from "../core/data/json.js";
import type { Catalog } from "./catalog.js";
import type { Profile } from "./profile.js";

export interface Imported {
  readonly profile: Profile;
  /** The product's own profile, if it is known. */
  readonly builtIn?: Profile;
  /** The gravest first. */
  readonly warnings: string[];
  /** Each pin or command that is left behind. They are among the warnings too. */
  readonly lost: readonly string[];
}

/** Leaves out what is empty, which an image without that key's part would refuse. The draft's lists become the profile's. */
export function parseDraft(catalog: Catalog, draft: JsonObject): Profile {
  const filled = Object.entries(draft).filter(
    ([, value]) => value && !(Array.isArray(value) && value.length === 0),
  );
  return catalog.parse(Object.fromEntries(filled), undefined, true);
}

/** The key is an optional part's, so a profile's type may lack it. */
export function isCover(profile: Profile): boolean {
  return (profile as JsonObject).cover !== undefined;
}

function mayDriveMotor(profile: Profile): boolean {
  const { name, relays, inputs, interlock } = profile;
  if (relays.length < 2 || isCover(profile) || interlock?.length) return false;
  // A module with two relays and two switches is sold for shutters too.
  return (relays.length === 2 && inputs?.length === 2) || /motor|fan|garage|gate|cover|valve/i.test(name);
}

export function reviewed(
  profile: Profile,
  builtIn: Profile | undefined,
  notes: readonly string[],
  lost: readonly string[],
): Imported {
  const { relays, meter, limits } = profile;
  const warnings = [
    relays.length === 0 && "This profile has no relay, so it switches nothing",
    mayDriveMotor(profile) &&
      'Its relays can be on together. If two of them drive a motor, that can destroy it: add "interlock": [[1, 2]], or "cover": {}',
    ...notes,
    isCover(profile) && "It is a cover: time a full run each way, and set cover.openTime and cover.closeTime",
    !meter && "This profile has no meter, so it measures no power or energy",
    meter && "It has no calibration of your unit: check the readings",
    meter && !limits?.maxCurrent && "It has no rated limits: set the protection",
    builtIn &&
      `This looks like the ${builtIn.vendor} ${builtIn.name}: prefer its built-in profile, ${builtIn.id}`,
    ...lost.map((each) => `${each} is not carried over`),
  ].filter((line) => typeof line === "string");
  return { profile, builtIn, warnings, lost };
}
