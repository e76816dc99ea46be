import type { Entity } from "../../core/entities/entities.js";
import type { Records } from "../../core/storage/records.js";
import { ANNOUNCED_RECORD } from "../shared/roster-store.js";

/** A side that Home Assistant is not told of ends in a dot. It is here for its retained state, which a button lacks. */
function keyOf({ description: { kind, id, partOf, alsoAlone } }: Entity): string {
  if (!partOf || alsoAlone) return `${kind}.${id}`;
  return kind === "button" ? "" : `${kind}.${id}.`;
}

/** As one string: a list would take four times the heap. */
function keysOf(entities: readonly Entity[]): string {
  let keys = "";
  for (const entity of entities) {
    const key = keyOf(entity);
    if (key) keys += ` ${key}`;
  }
  return keys.slice(1);
}

/** How `stored` compares with `keysOf(entities)`, which is not made: it would take kilobytes beside it. */
function compare(stored: string, entities: readonly Entity[]): "same" | "fewer" | "other" {
  let at = 0;
  for (const entity of entities) {
    const key = keyOf(entity);
    if (!key) continue;
    if (at > stored.length) return "fewer";
    if (!stored.startsWith(key, at) || (stored[at + key.length] ?? " ") !== " ") return "other";
    at += key.length + 1;
  }
  return at >= stored.length ? "same" : "other";
}

/** What was announced before and is gone now. Home Assistant keeps an entity until it is told to drop it. */
export function removedEntities(records: Records, entities: readonly Entity[]): string[] {
  const stored = records.read(ANNOUNCED_RECORD);
  if (typeof stored !== "string" || compare(stored, entities) !== "other") return [];
  const present = ` ${keysOf(entities)} `;
  return stored.split(" ").filter((key) => !present.includes(` ${key} `));
}

/** Undefined if none is stored. The texts are free again once this returns, and there is room to write a new one. */
function isAnnounced(records: Records, entities: readonly Entity[]): boolean | undefined {
  const stored = records.read(ANNOUNCED_RECORD);
  return typeof stored === "string" ? compare(stored, entities) === "same" : undefined;
}

/** Returns whether it replaced another list. */
export function rememberAnnounced(records: Records, entities: readonly Entity[]): boolean {
  const same = isAnnounced(records, entities);
  return !same && records.tryWrite(ANNOUNCED_RECORD, keysOf(entities)) && same === false;
}
