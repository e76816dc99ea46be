import { Refusal } from "../../../core/data/errors.js";
import { quote, utf8Length } from "../../../core/data/text.js";
import { nth, type RecordFormat, type Records } from "../../../core/storage/records.js";
import type { Rule } from "./rule-schema.js";

export const MAX_RULES = 16;
const MAX_RULE_BYTES = 1024;

export const RULES_RECORD = Object.freeze({ key: "rule", version: 1, count: MAX_RULES, usersOwn: true });

function formatOf(slot: number): RecordFormat {
  return nth(RULES_RECORD, slot);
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
    if (utf8Length(JSON.stringify(rule)) > MAX_RULE_BYTES)
      throw new Refusal(`rule: longer than ${MAX_RULE_BYTES} bytes`, 413);
    this.#records.write(formatOf(slot), rule);
    this.changed(slot);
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
