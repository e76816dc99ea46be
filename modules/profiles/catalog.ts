import { missingPart } from "../core/data/errors.js";
import { isObject } from "../core/data/json.js";
import { readChoice } from "../core/data/loose.js";
import { parse, parseChoice } from "../core/data/schema.js";
import type { Chip } from "../platform/platform.js";
import { checkChip, checkClaims } from "./checks.js";
import { PRODUCTS } from "./products.js";
import {
  COMMON_KEYS,
  type MissingPiece,
  type Profile,
  type ProfileFormat,
  type ProfilePiece,
} from "./profile.js";

/**
 * The profile format of one image, and its built-in profiles. It is made while preloading, so it costs no RAM, and
 * a bad profile fails the build.
 */
export class Catalog {
  readonly format: ProfileFormat;
  /** What a freshly flashed device runs: it claims no pin. */
  readonly bare: Profile;
  readonly all: readonly Profile[];
  /** Those that stand for a kind of board. */
  readonly genericIds: readonly string[];
  private readonly parts: readonly ProfilePiece[];
  private readonly missing: readonly MissingPiece[];

  constructor(parts: readonly ProfilePiece[], missing: readonly MissingPiece[]) {
    const generic = parts.flatMap(({ profiles = [] }) => profiles);
    const replacements = parts.flatMap((part) => Object.values(part.replacements ?? {}));
    this.parts = parts;
    this.missing = missing;
    this.format = {
      type: "object",
      fields: Object.assign({}, COMMON_KEYS, ...parts.map((part) => part.profileKeys)),
    };
    this.bare = this.parse({ id: "bare", name: "No board chosen" });
    const products = PRODUCTS.filter((product) =>
      Object.keys(product).every((key) => key in this.format.fields),
    );
    this.all = [
      this.bare,
      ...[...generic, ...replacements, ...products].map((profile) => this.parse(profile)),
    ];
    this.genericIds = generic.map(({ id }) => id);
  }

  /** Checks a profile whole and fills in its defaults. `chip` is what it is to run on, if that is known. */
  parse(value: unknown, chip?: Chip): Profile {
    const profile = this.parseStored(value, chip);
    checkClaims(profile, this.parts);
    return profile;
  }

  /** One that ran before is not refused for two parts that want the same thing. The second fails to start. */
  parseStored(value: unknown, chip?: Chip): Profile {
    for (const { name, profileKeys } of this.missing)
      for (const key of profileKeys)
        if (isObject(value) && value[key]) throw missingPart(name, `profile.${key}`);
    const parsed = parse(this.format, value, "profile");
    const { id, name } = COMMON_KEYS;
    const profile = { ...parsed, id: parsed.id || id.default, name: parsed.name || name.default };
    checkChip(profile, chip);
    for (const { checkProfile } of this.parts) checkProfile?.(profile);
    return profile;
  }

  /** `choice` is a built-in profile's id, or a profile. */
  resolve(choice: unknown, chip?: Chip): Profile {
    if (typeof choice !== "string") return this.parse(choice, chip);
    const lacking = this.missing.find(({ profileIds }) => readChoice(choice, profileIds));
    if (lacking) throw missingPart(lacking.name, "profile");
    const ids = this.all.map(({ id }) => id);
    const profile = this.all[ids.indexOf(parseChoice(ids, choice, "profile"))]!;
    checkChip(profile, chip);
    return profile;
  }

  /** The boards that a user with this chip can choose from. */
  forChip(chip: Chip): Profile[] {
    return this.all.filter(
      (profile) =>
        profile !== this.bare &&
        (profile.chip ?? chip) === chip &&
        !this.parts.some(({ replacements }) => replacements?.[profile.id]?.chip === chip),
    );
  }
}
