import { Refusal } from "../../../core/data/errors.js";
import { expectObject, parse } from "../../../core/data/schema.js";
import { quote, utf8Length } from "../../../core/data/text.js";
import { nth, type RecordFormat, type Records } from "../../../core/storage/records.js";
import { RULE, type Rule } from "./rule-schema.js";

export const MAX_RULES = 16;
const MAX_RULE_BYTES = 1024;

export const RULES_RECORD = Object.freeze({ key: "rule", version: 1, count: MAX_RULES, usersOwn: true });

function formatOf(slot: number): RecordFormat {
  return nth(RULES_RECORD, slot);
}

/** Takes a rule as `GET /rules` gives it. */
export function parseRule(given: unknown, path: string): Rule {
  const { stopped, ...fields } = expectObject(given, path);
  const rule = parse(RULE, fields, path);
  if (utf8Length(JSON.stringify(rule)) > MAX_RULE_BYTES)
    throw new Refusal(`${path}: longer than ${MAX_RULE_BYTES} bytes`, 413);
  return rule;
}

/** Checks a list one rule at a time, since the heap has no room for all. `kept` are the ids that stay beside it. */
export function checkRules(
  given: Iterable<unknown>,
  kept: readonly string[],
  check?: (rule: Rule, path: string) => void,
): void {
  const ids: string[] = [];
  let count = kept.length;
  for (const item of given) {
    const path = `rules[${ids.length}]`;
    const rule = parseRule(item, path);
    if (ids.includes(rule.id)) throw new Refusal(`${path}.id: ${quote(rule.id)} is there twice`);
    if (!kept.includes(rule.id) && ++count > MAX_RULES)
      throw new Refusal(`rules: that would make more than ${MAX_RULES}`, 409);
    check?.(rule, path);
    ids.push(rule.id);
  }
}

/** The rules, one record each. They stay in flash, and are read when they are needed. */
export class RuleBook {
  /** A bit for each slot whose rule was stopped for feeding itself. */
  stopped = 0;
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
    return Array.from({ length: MAX_RULES }, (_, slot) => slot).filter((slot) => this.read(slot));
  }

  /** Replaces the rule with the same id, if there is one. */
  save(rule: Rule): void {
    const slot = this.slotOf(rule.id) ?? this.slotOf(undefined);
    if (slot === undefined) throw new Refusal(`rule: there are ${MAX_RULES} already; delete one first`, 409);
    this.#records.write(formatOf(slot), rule);
    this.changed(slot);
  }

  /** Afterwards these are all the rules, in this order. They must have passed `checkRules`. */
  replaceAll(given: Iterable<unknown>): void {
    let slot = 0;
    for (const item of given) {
      this.#records.write(formatOf(slot), parseRule(item, "rule"));
      this.changed(slot++);
    }
    for (; slot < MAX_RULES; slot++) if (this.read(slot)) this.erase(slot);
  }

  delete(id: string): void {
    const slot = this.slotOf(id.trim().toLowerCase());
    if (slot === undefined) throw new Refusal(`id: there is no rule ${quote(id)}`, 404);
    this.erase(slot);
  }

  private slotOf(id: string | undefined): number | undefined {
    for (let slot = 0; slot < MAX_RULES; slot++) if (this.read(slot)?.id === id) return slot;
    return undefined;
  }

  private erase(slot: number): void {
    this.#records.delete(formatOf(slot));
    this.changed(slot);
  }

  private changed(slot: number): void {
    this.stopped &= ~(1 << slot);
    this.onChange?.(slot);
  }
}
