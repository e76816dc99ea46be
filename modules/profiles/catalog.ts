import { missingPart, Refusal } from "../core/data/errors.js";
import { sameData } from "../core/data/frozen.js";
import { isObject, memberOf } from "../core/data/json.js";
import { readChoice } from "../core/data/loose.js";
import { parse } from "../core/data/schema.js";
import { quote } from "../core/data/text.js";
import type { Chip } from "../platform/platform.js";
import { checkChip, checkClaims } from "./checks.js";
import { draftOf, eachProduct, findProduct, type Product } from "./packed.js";
import { flashConflict } from "./pins.js";
import {
  COMMON_KEYS,
  type MissingPiece,
  type Profile,
  type ProfileFormat,
  type ProfilePiece,
} from "./profile.js";

export type BoardName = Pick<Profile, "id" | "name" | "vendor">;

/**
 * The profile format of one image, and its built-in profiles. It is made while preloading, so it costs no RAM. A
 * product stays a line of text until it is asked for.
 */
export class Catalog {
  readonly format: ProfileFormat;
  /** What a freshly flashed device runs: it claims no pin. */
  readonly bare: Profile;
  /** The built-in profiles that are no products, `bare` first. */
  readonly generic: readonly Profile[];
  /** Those of them that stand for a kind of board, each kind once. */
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
    this.generic = [this.bare, ...[...generic, ...replacements].map((profile) => this.parse(profile))];
    this.genericIds = generic.map(({ id }) => id);
  }

  /** Checks a profile whole and fills in its defaults. `chip` is what it is to run on, if that is known. */
  parse(value: unknown, chip?: Chip, inPlace = false): Profile {
    const profile = this.parseStored(value, chip, inPlace);
    checkClaims(profile, this.parts);
    return profile;
  }

  /** One that ran before is not refused for two parts that want the same thing. The second fails to start. */
  parseStored(value: unknown, chip?: Chip, inPlace = false): Profile {
    for (const { name, profileKeys } of this.missing)
      for (const key of profileKeys)
        if (isObject(value) && value[key]) throw missingPart(name, `profile.${key}`);
    const parsed = parse(this.format, value, "profile", inPlace);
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
    const id = choice.trim().toLowerCase();
    const product = findProduct(id);
    if (product) return Object.freeze(this.parseStored(draftOf(product), chip, true));
    const profile = this.generic.find((each) => each.id === id);
    if (!profile)
      throw new Refusal(
        `profile: must be one of ${this.genericIds.join(", ")}, or a product that "wattlet profile list" or GET /profiles shows, not ${quote(choice)}`,
      );
    checkChip(profile, chip);
    return profile;
  }

  /** Whether `resolve` made it from an id. It freezes only those, which spares a comparison with a second copy. */
  isBuiltIn(profile: Profile): boolean {
    return this.generic.includes(profile) || (Object.isFrozen(profile) && !!findProduct(profile.id));
  }

  /** The built-in profile that equals this one, or else this one. */
  preferBuiltIn(profile: Profile): Profile {
    if (this.isBuiltIn(profile)) return profile;
    const product = findProduct(profile.id);
    const namesake =
      product && this.canRun(product)
        ? this.resolve(product.id)
        : this.generic.find(({ id }) => id === profile.id);
    return namesake && sameData(namesake, profile) ? namesake : profile;
  }

  /** Those that this image has the parts for. */
  *products(): Generator<Product, void> {
    for (const product of eachProduct()) if (this.canRun(product)) yield product;
  }

  /** The boards that a user can choose from, whose chip has its flash on `flashPins`. */
  *offered(chip: Chip, flashPins: readonly number[]): Generator<BoardName, void> {
    for (const profile of this.generic)
      if (
        profile !== this.bare &&
        (profile.chip ?? chip) === chip &&
        !this.parts.some(({ replacements }) => memberOf(replacements, profile.id)?.chip === chip) &&
        !flashConflict(profile, flashPins)
      )
        yield profile;
    for (const product of this.products())
      if (product.chip === chip && !product.flashPins.some((pin) => flashPins.includes(pin))) yield product;
  }

  private canRun({ optionalKeys }: Product): boolean {
    return optionalKeys.every((key) => key in this.format.fields);
  }
}
