/**
 * Whether the main entity is listed with no name, and so takes the device's. Home Assistant made an entity's unique id
 * of its object id until 2026, and makes it of its name since. A device that may have been adopted with the name
 * must therefore keep it, or the entity would be replaced by a new one.
 */
import { frozen } from "../../core/data/frozen.js";
import type { Names } from "../../core/entities/names.js";
import type { Records } from "../../core/storage/records.js";

/** True for no name. It outlasts a factory reset, as Home Assistant's entities do. */
export const NAMELESS_RECORD = frozen({ key: "nameless", version: 1 });

/** The owner's names as Home Assistant has them, or false if it has yet to list the entities. */
export const PINNED_RECORD = frozen({ key: "apiNames", version: 1, bulky: true });

/** No release that speaks an older API than this goes by names. */
const NAMES_MINOR = 14;

export function isMainNameless(records: Records): boolean {
  return records.read(NAMELESS_RECORD) === true;
}

/** Only the first call counts. `mayBeAdopted` is for a key that an earlier release has stored. */
export function decideNaming(records: Records, mayBeAdopted: boolean): void {
  if (!records.has(NAMELESS_RECORD)) records.tryWrite(NAMELESS_RECORD, !mayBeAdopted);
  if (!records.has(PINNED_RECORD)) records.tryWrite(PINNED_RECORD, mayBeAdopted && {});
}

/** What a client knows entities by. Undefined if it is not Home Assistant. */
export type Keying = "ids" | "names" | undefined;

/** A Home Assistant that goes by object ids takes a new name in its stride, and carries it into its later releases. */
export function noteClient(records: Records, client: string, major: number, minor: number): Keying {
  if (!client.startsWith("Home Assistant")) return undefined;
  if (major !== 1 || minor >= NAMES_MINOR) return "names";
  if (!isMainNameless(records)) records.tryWrite(NAMELESS_RECORD, true);
  return "ids";
}

/** The owner's names for one listing. A Home Assistant that goes by names keeps those that it was first given. */
export function namesFor(records: Records, keying: Keying, names: Names): Names {
  const pinned = keying === "names" && (records.read(PINNED_RECORD) as Names | false);
  if (pinned) return pinned;
  // What cannot be kept could not be given again.
  const kept = !keying || records.keepJson(PINNED_RECORD, JSON.stringify(names ?? {}));
  return kept ? names : undefined;
}
