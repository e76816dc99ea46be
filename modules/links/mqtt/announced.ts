import type { Entity } from "../../core/entities/entities.js";
import type { Records } from "../../core/storage/records.js";
import { ANNOUNCED_RECORD } from "../shared/roster-store.js";

/** As one string: a list would take four times the heap. */
function keysOf(entities: readonly Entity[]): string {
  let keys = "";
  for (const { description } of entities)
    if (!description.partOf || description.alsoAlone) keys += ` ${description.kind}.${description.id}`;
  return keys.slice(1);
}

/** What was announced before and is gone now. Home Assistant keeps an entity until it is told to drop it. */
export function removedEntities(records: Records, entities: readonly Entity[]): string[] {
  const stored = records.read(ANNOUNCED_RECORD);
  const present = keysOf(entities);
  if (typeof stored !== "string" || `${present} `.startsWith(`${stored} `)) return [];
  return stored.split(" ").filter((key) => !` ${present} `.includes(` ${key} `));
}

/** Returns whether it replaced another list. */
export function rememberAnnounced(records: Records, entities: readonly Entity[]): boolean {
  const keys = keysOf(entities);
  const stored = records.read(ANNOUNCED_RECORD);
  return stored !== keys && records.tryWrite(ANNOUNCED_RECORD, keys) && typeof stored === "string";
}
