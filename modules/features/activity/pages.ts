/**
 * The activity in the key-value store: a ring of pages, each `[its number, words, ...rows]`. A row is four numbers:
 * its time less that of the row before, and the places in `words` of its entity, value and source.
 */
import { frozen } from "../../core/data/frozen.js";
import type { Scalar } from "../../core/entities/description.js";
import { nth, type Records } from "../../core/storage/records.js";

/** One page may be nearly empty, which leaves 208 entries. */
export const ACTIVITY_RECORD = frozen({ key: "act", version: 1, count: 14, usersOwn: true, bulky: true });
export const PAGE_ENTRIES = 16;

/** The time counts from 1970, or from the boot if the date was unknown. */
export type Entry = [ms: number, entity: string, value: Scalar, source: string];

type Page = [number, Scalar[], ...number[]];

function pageAt(records: Records, number: number): Page | undefined {
  const page = records.read(nth(ACTIVITY_RECORD, number % ACTIVITY_RECORD.count));
  return Array.isArray(page) && Array.isArray(page[1]) ? (page as Page) : undefined;
}

export function newestPage(records: Records): number {
  let newest = 0;
  for (let at = 0; at < ACTIVITY_RECORD.count; at++) newest = Math.max(newest, pageAt(records, at)?.[0] || 0);
  return newest;
}

/** Empty if it has been overwritten, or is damaged. */
export function readPage(records: Records, number: number): Entry[] {
  const page = pageAt(records, number);
  const entries: Entry[] = [];
  if (page?.[0] !== number) return entries;
  for (let at = 2, ms = 0; at < page.length; at += 4) {
    const words = page.slice(at + 1, at + 4).map((place) => page[1][place as number]);
    entries.push([(ms += page[at] as number), ...words] as Entry);
  }
  return entries;
}

export function writePage(records: Records, number: number, entries: readonly Entry[]): boolean {
  const words: Scalar[] = [];
  const page: Page = [number, words];
  let before = 0;
  for (const [ms, ...rest] of entries) {
    page.push(ms - before);
    before = ms;
    for (const word of rest) page.push(words.includes(word) ? words.indexOf(word) : words.push(word) - 1);
  }
  return records.tryWrite(nth(ACTIVITY_RECORD, number % ACTIVITY_RECORD.count), page);
}
