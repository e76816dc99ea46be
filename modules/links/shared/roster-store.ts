/** Entity descriptions in the key-value store, packed, and in pieces so that they are never in memory all at once. */
import { frozen, thawed } from "../../core/data/frozen.js";
import { utf8Length } from "../../core/data/text.js";
import type { Description } from "../../core/entities/description.js";
import type { Entity } from "../../core/entities/entities.js";
import { nth, type Records } from "../../core/storage/records.js";

/** The entities of the last discovery message, as `kind.id`, and their sides as `kind.id.`, joined by spaces. */
export const ANNOUNCED_RECORD = frozen({ key: "announced", version: 1 });

/** Each is a list of rows. A row is an entity's FIELDS, the owner of the rows after it, or END. */
export const ROSTER_RECORD = frozen({ key: "roster", version: 1, count: 8, bulky: true });
/** Of one record's rows. An entity that finds no room is known only by its id. */
const MAX_BYTES = 1000;
const END = true;

/** All that the links tell Home Assistant. Places are stored, here and in WORDS: add only at the end. */
const FIELDS = frozen(
  "id name kind category deviceClass unit stateClass disabledByDefault displayDecimals decimals min max step options words partOf maxBytes speeds parts modes fanModes swingModes presets alsoAlone formerName".split(
    " ",
  ),
);
/** So many of the fields are never numbers. There a number is a place in WORDS. */
const WORD_FIELDS = 8;
const WORDS: readonly unknown[] = frozen([
  undefined,
  true,
  ..."sensor measurement total_increasing diagnostic config energy power voltage current".split(" "),
]);

function pack(description: Description): unknown[] {
  const row = FIELDS.map((field, place) => {
    const value = description[field as keyof Description];
    return place < WORD_FIELDS && WORDS.includes(value) ? WORDS.indexOf(value) : thawed(value);
  });
  while (row.at(-1) === undefined) row.pop();
  return row;
}

function unpack(row: readonly unknown[]): Description {
  const description: Record<string, unknown> = {};
  FIELDS.forEach((field, place) => {
    const stored = row[place];
    const value = place < WORD_FIELDS && typeof stored === "number" ? WORDS[stored] : stored;
    if (value !== undefined && value !== null) description[field] = value;
  });
  return description as unknown as Description;
}

function rowsOf(records: Records, index: number): unknown[] {
  const rows = records.read(nth(ROSTER_RECORD, index));
  return Array.isArray(rows) ? rows : [];
}

/** Where the roster is missing, damaged or has no end, `announced` gives the rest: with no name and no owner. */
export function readRoster(records: Records, take: (description: Description, owner: string) => void): void {
  // A power cut between two records can leave an entity in both.
  const seen: string[] = [];
  let owner = "";
  const offer = (description: Description): void => {
    if (!description.kind || seen.includes(description.id)) return;
    seen.push(description.id);
    take(description, owner);
  };
  for (let index = 0, intact = true; index < ROSTER_RECORD.count; index++) {
    const before = seen.length;
    for (const row of rowsOf(records, index)) {
      if (row === END && intact) return;
      if (Array.isArray(row)) offer(unpack(row));
      else owner = String(row);
    }
    intact &&= seen.length > before;
  }
  const announced = records.read(ANNOUNCED_RECORD);
  owner = "";
  for (const key of typeof announced === "string" ? announced.split(" ") : []) {
    const [kind, id] = key.split(".");
    offer({ kind, id } as Description);
  }
}

/** Writes only the records that have changed. Returns whether all of it is stored. */
export function writeRoster(
  records: Records,
  roster: readonly Entity[],
  ownerOf: (entity: Entity) => string,
): boolean {
  let next = 0;
  let whole = true;
  for (let index = 0; index < ROSTER_RECORD.count; index++) {
    // As text: the rows of one record would take 5 KB of heap.
    let rows = "";
    for (let bytes = 0, owner, entity; (entity = roster[next]); next++) {
      let added = `,${JSON.stringify(pack(entity.description))}`;
      if (owner !== ownerOf(entity)) added = `,${JSON.stringify((owner = ownerOf(entity)))}${added}`;
      const size = utf8Length(added);
      if (size > MAX_BYTES) {
        whole = false;
        owner = undefined;
      } else if ((bytes += size) > MAX_BYTES) break;
      else rows += added;
    }
    if (next === roster.length) {
      if (whole) rows += `,${END}`;
      next++;
    }
    const format = nth(ROSTER_RECORD, index);
    if (!rows && !records.has(format)) continue;
    rows = `[${rows.slice(1)}]`;
    if (!records.keepJson(format, rows)) return false;
  }
  return whole && next > roster.length;
}
