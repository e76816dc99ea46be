/** What a delay is saved with, so that its run finds its rule again after a restart, or a change of the rules. */
import { crc32 } from "../../../core/data/crc32.js";
import { encodeText } from "../../../core/data/text.js";
import type { RuleBook } from "./rule-book.js";
import type { Rule } from "./rule-schema.js";

/** A note's remainder by this is the run's next step. */
export const STEPS = 16;

function checksumOf(value: unknown): number {
  const bytes = encodeText(JSON.stringify(value));
  return crc32(bytes, 0, bytes.length) >>> 0;
}

/** It stands for the rule's id, its switch and the actions that are still to come, so the rest may change. */
export function noteOf(rule: Rule, step: number, enabled = rule.enabled): number {
  return checksumOf([rule.id, enabled, rule.then.slice(step)]) * STEPS + step;
}

/** The slot of the note's rule, if it still has one. A restore may have moved it from the `likely` one. */
export function slotOfNote(rules: RuleBook, note: number, likely: number): number | undefined {
  const step = note % STEPS;
  const fits = (slot: number): boolean | undefined => {
    const rule = rules.read(slot);
    return (
      rule &&
      (note === noteOf(rule, step) ||
        // It was run by hand, and has been switched on since.
        note === noteOf(rule, step, false) ||
        // As an earlier release noted it.
        note === (checksumOf(rule) & 0xffff) * STEPS + step)
    );
  };
  return fits(likely) ? likely : rules.slots().find(fits);
}
