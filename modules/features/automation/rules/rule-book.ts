import { Refusal } from "../../../core/data/errors.js";
import { expectObject, parse } from "../../../core/data/schema.js";
import { quote, utf8Length } from "../../../core/data/text.js";
import { nth, type RecordFormat, type Records } from "../../../core/storage/records.js";
import { isTimed, MAX_RULES, RULE, type Rule } from "./rule-schema.js";
import { forgetRan, noteUndated } from "./schedule-records.js";

const MAX_RULE_BYTES = 1024;
/** What the key-value store can promise to all rules together. */
const MAX_TOTAL_BYTES = 16 * MAX_RULE_BYTES;
/** As in "threshold-32". */
const MADE_ID_BYTES = 12;

export const RULES_RECORD = Object.freeze({
  key: "rule",
  version: 1,
  count: MAX_RULES,
  usersOwn: true,
  bulky: true,
});

function formatOf(slot: number): RecordFormat {
  return nth(RULES_RECORD, slot);
}

/** Switching a rule off does not make it larger. */
function sizeOf(rule: Rule): number {
  return utf8Length(JSON.stringify(rule)) - Number(!rule.enabled) + (rule.id ? 0 : MADE_ID_BYTES);
}

/** Takes a rule as `GET /rules` gives it. One with no id has an empty one until it is saved. */
export function parseRule(given: unknown, path: string): Rule {
  const { stopped, lastRun, nextRun, polar, ...fields } = expectObject(given, path);
  const unnamed = (fields.id ?? null) === null;
  const parsed = parse(RULE, unnamed ? { ...fields, id: "-" } : fields, path);
  const rule = unnamed ? { ...parsed, id: "" } : parsed;
  if (sizeOf(rule) > MAX_RULE_BYTES) throw new Refusal(`${path}: longer than ${MAX_RULE_BYTES} bytes`, 413);
  return rule;
}

/** `count` rules of `bytes` together are to be saved. They replace those of `book` that have these ids. */
function checkTotal(book: RuleBook | undefined, ids: readonly string[], count: number, bytes: number): void {
  for (const slot of book?.slots() ?? []) {
    const rule = book!.read(slot)!;
    if (ids.includes(rule.id)) continue;
    count++;
    bytes += sizeOf(rule);
  }
  if (count > MAX_RULES)
    throw new Refusal(`rules: that would make more than ${MAX_RULES}; delete one first`, 409);
  if (bytes > MAX_TOTAL_BYTES)
    throw new Refusal(
      `rules: together they would be longer than ${MAX_TOTAL_BYTES} bytes; shorten or delete one`,
      409,
    );
}

/** Checks a list one rule at a time, since the heap has no room for all. Those of `kept` stay. Returns the list's ids. */
export function checkRules(
  given: Iterable<unknown>,
  kept?: RuleBook,
  check?: (rule: Rule, path: string) => void,
): string[] {
  const ids: string[] = [];
  let bytes = 0;
  for (const item of given) {
    const path = `rules[${ids.length}]`;
    const rule = parseRule(item, path);
    if (rule.id && ids.includes(rule.id)) throw new Refusal(`${path}.id: ${quote(rule.id)} is there twice`);
    check?.(rule, path);
    bytes += sizeOf(rule);
    if (ids.push(rule.id) > MAX_RULES) break;
  }
  checkTotal(kept, ids, ids.length, bytes);
  return ids;
}

/** The rules, one record each. They stay in flash, and are read when they are needed. */
export class RuleBook {
  /** A bit for each slot whose rule was stopped for feeding itself. */
  stopped = 0;
  /** By slot and by the clock: the last run, unless the schedule began it. Those are in flash. */
  declare ranAt?: Record<number, number>;
  /** Once there has been a rule. `runNow` returns why it failed, if it did. `review` follows each whole change. */
  declare engine?: { runNow(slot: number): string | undefined; review(): void };
  onChange: ((slot: number) => void) | undefined;
  readonly #records: Records;

  constructor(records: Records) {
    this.#records = records;
  }

  read(slot: number): Rule | undefined {
    return this.#records.read(formatOf(slot)) as Rule | undefined;
  }

  /** The slots that hold a rule. */
  slots(): number[] {
    const slots: number[] = [];
    for (let slot = 0; slot < MAX_RULES; slot++) if (this.read(slot)) slots.push(slot);
    return slots;
  }

  find(id: string): number {
    const slot = this.slotOf(id.trim().toLowerCase());
    if (slot === undefined) throw new Refusal(`id: there is no rule ${quote(id)}`, 404);
    return slot;
  }

  checkRoom(rule: Rule): void {
    checkTotal(this, [rule.id], 1, sizeOf(rule));
  }

  /** Replaces the rule with the same id, if there is one. There must be room. A made id is none of `taken`. */
  save(rule: Rule, taken: readonly string[] = []): void {
    this.write(this.slotOf(rule.id) ?? this.slotOf(undefined)!, rule, taken);
    this.engine?.review();
  }

  /** Afterwards these are all the rules, in this order. They must have passed `checkRules`. */
  replaceAll(given: Iterable<unknown>): void {
    const ids = checkRules(given);
    let slot = 0;
    try {
      for (const item of given) this.write(slot++, parseRule(item, "rule"), ids);
      for (; slot < MAX_RULES; slot++) if (this.read(slot)) this.erase(slot);
    } finally {
      // No sooner, since a rule that moves is in no slot for a while.
      this.engine?.review();
    }
  }

  erase(slot: number): void {
    this.#records.delete(formatOf(slot));
    this.changed(slot);
    this.engine?.review();
  }

  private write(slot: number, given: Rule, taken: readonly string[]): void {
    const old = this.read(slot);
    const used = given.id ? taken : [...taken, ...this.slots().map((each) => this.read(each)!.id)];
    let { id } = given;
    for (let number = 1; !id || (!given.id && used.includes(id)); number++)
      id = `${given.when.type}-${number}`;
    // In safe mode, and in a restore at boot, no schedule notes that its earlier times are not owed.
    if (!this.onChange && isTimed(given.when) && given.when.catchUp) noteUndated(this.#records, String(slot));
    this.#records.write(formatOf(slot), { ...given, id });
    this.changed(slot, old?.id === id, JSON.stringify(old?.when) === JSON.stringify(given.when));
  }

  private slotOf(id: string | undefined): number | undefined {
    for (let slot = 0; slot < MAX_RULES; slot++) if (this.read(slot)?.id === id) return slot;
    return undefined;
  }

  private changed(slot: number, sameId = false, sameTrigger = false): void {
    if (!sameId) delete this.ranAt?.[slot];
    if (!sameId || !sameTrigger) forgetRan(this.#records, slot, sameId);
    this.stopped &= ~(1 << slot);
    this.onChange?.(slot);
  }
}
