/**
 * Whether the main entity is listed with no name, and so takes the device's. Home Assistant made an entity's unique id
 * of its object id until 2026, and makes it of its name since. A device that may have been adopted with the name
 * must therefore keep it, or the entity would be replaced by a new one.
 */
import { frozen } from "../../core/data/frozen.js";
import type { Records } from "../../core/storage/records.js";

/** True for no name. It outlasts a factory reset, as Home Assistant's entities do. */
export const NAMELESS_RECORD = frozen({ key: "nameless", version: 1 });

/** No release that speaks an older API than this goes by names. */
const NAMES_MINOR = 14;

export function isMainNameless(records: Records): boolean {
  return records.read(NAMELESS_RECORD) === true;
}

/** Only the first call counts. `mayBeAdopted` is for a key that an earlier release has stored. */
export function decideNaming(records: Records, mayBeAdopted: boolean): void {
  if (!records.has(NAMELESS_RECORD)) records.tryWrite(NAMELESS_RECORD, !mayBeAdopted);
}

/** A Home Assistant that goes by object ids takes a new name in its stride, and carries it into its later releases. */
export function noteClient(records: Records, client: string, major: number, minor: number): void {
  if (client.startsWith("Home Assistant") && major === 1 && minor < NAMES_MINOR && !isMainNameless(records))
    records.tryWrite(NAMELESS_RECORD, true);
}
