import { messageOf } from "../../../core/data/errors.js";
import type { Automation } from "../outputs.js";
import { carryOut } from "./actions.js";
import { holds } from "./conditions.js";
import { MAX_RULES } from "./rule-book.js";
import type { Rule } from "./rule-schema.js";

const MAX_QUEUED = 4;
const MAX_FIRED = 2 * MAX_RULES;

/**
 * A loop through the world, such as relay, power, relay, cannot be traced, so each rule has an allowance a
 * minute. A run costs 1. Switching something costs more, unless a person or the clock asked for it.
 */
const ALLOWANCE = 150;
const SWITCHING_COST = 10;
const ALLOWANCE_MS = 60_000;

interface Run {
  readonly slot: number;
  /** The rules that led to this run: bit `slot` for once, bit `slot + MAX_RULES` for twice. */
  readonly causes: number;
  step: number;
  due: number;
  queued: number;
}

/** Runs rules, in a turn of its own: never inside the change that triggered them. */
export class Runner {
  readonly #automation: Automation;
  readonly #fired: Run[] = [];
  #runs: Run[] = [];
  #causes = 0;
  /** By slot. Most minutes it is empty. */
  #spent: number[] = [];
  #spentSince = 0;

  constructor(automation: Automation) {
    this.#automation = automation;
  }

  get due(): number {
    return this.#fired.length > 0 ? 0 : this.#runs.reduce((first, { due }) => Math.min(first, due), Infinity);
  }

  fire(slot: number): void {
    if (this.#fired.length < MAX_FIRED)
      this.#fired.push({ slot, causes: this.#causes, step: 0, due: 0, queued: 0 });
  }

  forget(slot: number): void {
    this.#runs = this.#runs.filter((run) => run.slot !== slot);
    if (this.#spent[slot]) this.#spent[slot] = 0;
  }

  turn(now: number): void {
    const { rules } = this.#automation;
    if (now - this.#spentSince >= ALLOWANCE_MS) {
      this.#spentSince = now;
      this.#spent = [];
    }
    for (const run of this.#runs.filter(({ due }) => due <= now))
      this.continue(run, rules.read(run.slot), now);
    for (const run of this.#fired.splice(0)) this.start(run, rules.read(run.slot), now);
  }

  private start(run: Run, rule: Rule | undefined, now: number): void {
    const { services, rules } = this.#automation;
    const { slot } = run;
    const running = this.#runs.find((other) => other.slot === slot);
    if (!rule?.enabled || rules.stopped & (1 << slot) || (running && rule.mode === "single")) return;
    if (!rule.if.every((condition) => holds(services, condition))) return;
    if (run.causes & (1 << (slot + MAX_RULES))) return this.stop(slot, rule, "it triggers itself");
    if (!this.spendOnRun(slot, rule)) return;
    if (running && rule.mode === "queued") {
      if (running.queued < MAX_QUEUED) running.queued++;
      else services.log.warn("rule", `${rule.id}: ${MAX_QUEUED} runs are waiting, so one was dropped`);
      return;
    }
    this.#runs = [...this.#runs.filter((other) => other !== running), run];
    this.continue(run, rule, now);
  }

  /** An action that fails ends the run: what follows may rely on it. */
  private continue(run: Run, rule: Rule | undefined, now: number): void {
    const { slot, causes } = run;
    this.#causes = causes | (1 << (causes & (1 << slot) ? slot + MAX_RULES : slot));
    try {
      for (let action; rule && (action = rule.then[run.step++]);) {
        if (action.type === "delay") return void (run.due = now + Math.round(1000 * action.seconds));
        const costly = carryOut(this.#automation, action) && ["change", "threshold"].includes(rule.when.type);
        if (costly) this.#spent[slot] = (this.#spent[slot] ?? 0) + SWITCHING_COST;
      }
    } catch (error) {
      this.#automation.services.log.warn("rule", `${rule?.id}: ${messageOf(error)}`);
    } finally {
      this.#causes = 0;
    }
    if (run.queued-- > 0) run.step = run.due = 0;
    else this.#runs = this.#runs.filter((other) => other !== run);
  }

  private spendOnRun(slot: number, rule: Rule): boolean {
    if ((this.#spent[slot] = (this.#spent[slot] ?? 0) + 1) <= ALLOWANCE) return true;
    this.stop(slot, rule, "it runs too often");
    return false;
  }

  private stop(slot: number, { id }: Rule, why: string): void {
    const { log, status } = this.#automation.services;
    this.forget(slot);
    this.#automation.rules.stopped |= 1 << slot;
    status.setFault("rule", true);
    log.error("rule", `${id} is stopped: ${why}. Save it again to start it`);
  }
}
