import { messageOf, Refusal } from "../../../core/data/errors.js";
import { readChoice } from "../../../core/data/loose.js";
import { deadlinesOf, pendingIn } from "../../shared/deadlines.js";
import type { Automation } from "../outputs.js";
import { carryOut } from "./actions.js";
import type { Missed } from "./catch-up.js";
import { holds, isOpen } from "./conditions.js";
import { noteOf, slotOfNote, STEPS } from "./delay-note.js";
import { MINUTE_MS } from "./local-time.js";
import { MAX_RULES, type Action, type Rule } from "./rule-schema.js";
import { dealWith } from "./schedule-records.js";
import type { TriggerHost } from "./triggers.js";

const MAX_QUEUED = 4;
const MAX_FIRED = 2 * MAX_RULES;

/**
 * A loop through the world, such as relay, power, relay, cannot be traced, so each rule has an allowance a
 * minute. A run costs 1. Switching something costs more, unless a person or the clock asked for it.
 */
const ALLOWANCE = 150;
const SWITCHING_COST = 10;
const ALLOWANCE_MS = 60_000;

/** For this long after a start, a boot rule waits for the readings and the links that its conditions name. */
const STARTING_MS = 60_000;
const LOOK_AGAIN_MS = 1000;
/** These tell of a state, which still stands when the date comes. A press or a change would be long past. */
const LASTING = Object.freeze(["boot", "link", "threshold"]);
/** What these switch stands against a time that was missed before it, as what a person switches does. */
const REACTING = Object.freeze(["button", "change", "threshold"]);
/** How the ids begin of what a hand works. */
const BY_HAND = Object.freeze(["button", "input", "touch"]);

/** Whether what the rule switches could come back as its trigger. */
function mayLoop(when: Rule["when"]): boolean {
  if (when.type !== "change") return when.type === "threshold";
  return !BY_HAND.some((start) => when.entity.startsWith(start));
}

interface Run {
  slot: number;
  /** The number that its delay is saved under, or -1. That stays when a restore moves the rule to another slot. */
  saved: number;
  /** A bit for each rule that led to this run, and for each that did so twice. */
  readonly once: number;
  readonly twice: number;
  /** If the schedule began it. */
  readonly occasion?: Missed;
  /** Someone asked for it. */
  byHand?: true;
  step: number;
  due: number;
  queued: number;
  /** It began before a power cut. */
  interrupted?: boolean;
}

function delayKey(saved: number): string {
  return `rule${saved}`;
}

function toggles(action: Action): boolean {
  return action.type === "set" && readChoice(action.value, ["toggle"]) !== undefined;
}

/** Runs rules, in a turn of its own: never inside the change that triggered them. */
export class Runner {
  readonly #automation: Automation;
  readonly #host: TriggerHost;
  readonly #fired: Run[] = [];
  #runs: Run[] = [];
  /** The run whose actions are being carried out. */
  #acting: Run | undefined;
  /** A bit for each slot that was fired, and waits until its conditions can be told. */
  #waiting = 0;
  #lookAgainAt = Infinity;
  /** By slot. Most minutes it is empty. */
  #spent: number[] = [];
  #spentSince = 0;

  constructor(automation: Automation, host: TriggerHost) {
    this.#host = host;
    this.#automation = automation;
  }

  get due(): number {
    return this.#fired.length > 0
      ? 0
      : this.#runs.reduce((first, { due }) => Math.min(first, due), this.#lookAgainAt);
  }

  fire(slot: number, occasion?: Missed): void {
    if (this.#fired.length < MAX_FIRED) this.#fired.push(this.newRun(slot, occasion));
  }

  /** Begins again whatever its mode, switch and conditions. Returns why an action failed, if one did. */
  runNow(slot: number): string | undefined {
    const { services, rules } = this.#automation;
    const run = this.newRun(slot);
    const now = ((rules.ranAt ??= {})[slot] = services.clock.now());
    run.byHand = true;
    this.forget(slot);
    this.#runs.push(run);
    return this.continue(run, rules.read(slot), now);
  }

  withdraw(slot: number): void {
    this.#waiting &= ~(1 << slot);
  }

  onCalendar(): void {
    if (this.#waiting) this.#lookAgainAt = 0;
  }

  /** Takes up the delays that a restart broke off, or after a change of the rules, ends those that no longer fit. */
  review(booting: boolean): void {
    const pending = pendingIn(this.#automation.services);
    for (let saved = 0; pending && saved < MAX_RULES; saved++)
      pending.resume(delayKey(saved), (ms, note) => this.takeUp(saved, ms, note, booting));
  }

  /** The slot's rule has changed. A run that is in a delay is left to `review`. */
  reset(slot: number): void {
    this.withdraw(slot);
    this.#runs = this.#runs.filter((run) => run.slot !== slot || run.saved >= 0);
    if (this.#spent[slot]) this.#spent[slot] = 0;
  }

  turn(now: number): void {
    const { rules } = this.#automation;
    if (now - this.#spentSince >= ALLOWANCE_MS) {
      this.#spentSince = now;
      this.#spent = [];
    }
    if (now >= this.#lookAgainAt) {
      for (let slot = 0; slot < MAX_RULES; slot++) if (this.#waiting & (1 << slot)) this.fire(slot);
      this.#waiting = 0;
      this.#lookAgainAt = Infinity;
    }
    for (const run of this.#runs.filter(({ due }) => due <= now))
      this.continue(run, rules.read(run.slot), now);
    for (const run of this.#fired.splice(0)) this.start(run, rules.read(run.slot), now);
  }

  private takeUp(saved: number, ms: number, note: number, booting: boolean): void {
    const { services, rules } = this.#automation;
    const running = this.#runs.find((each) => each.saved === saved);
    const run = running ?? this.newRun(saved);
    const slot = slotOfNote(rules, note, run.slot);
    run.saved = saved;
    // A boot rule starts afresh instead.
    if (slot === undefined || !(running || (booting && rules.read(slot)!.when.type !== "boot"))) {
      if (running) services.log.warn("rule", "a change ended a run in its delay");
      return this.end(run);
    }
    if (!running) {
      this.#runs.push(run);
      run.interrupted = services.lifecycle.powerWasCut;
    }
    run.slot = slot;
    run.step = note % STEPS;
    run.due = services.clock.now() + ms;
    this.#host.plan();
  }

  private forget(slot: number): void {
    this.end(this.#runs.find((run) => run.slot === slot));
    this.reset(slot);
  }

  private end(run: Run | undefined): void {
    if (run) this.#automation.services.deadlines?.clear(delayKey(run.saved));
    this.#runs = this.#runs.filter((other) => other !== run);
  }

  private newRun(slot: number, occasion?: Missed): Run {
    const { once = 0, twice = 0, slot: cause } = this.#acting ?? {};
    const bit = cause === undefined ? 0 : 1 << cause;
    return {
      slot,
      saved: -1,
      once: once | bit,
      twice: twice | (once & bit),
      occasion,
      step: 0,
      due: 0,
      queued: 0,
    };
  }

  private start(run: Run, rule: Rule | undefined, now: number): void {
    const { services, rules } = this.#automation;
    const { slot, occasion } = run;
    const running = this.#runs.find((other) => other.slot === slot);
    if (!rule?.enabled) return;
    const free = !(rules.stopped & (1 << slot)) && !(running && rule.mode === "single");
    const starting = rule.when.type === "boot" && now < STARTING_MS;
    if (
      free &&
      LASTING.includes(rule.when.type) &&
      rule.if.some((condition) => isOpen(services, condition, starting))
    ) {
      this.#waiting |= 1 << slot;
      if (starting) this.#lookAgainAt = now + LOOK_AGAIN_MS;
      return;
    }
    const dueAt = occasion && occasion.minute * MINUTE_MS;
    const runs = free && rule.if.every((condition) => holds(services, condition, dueAt));
    // Before it acts, so that no power cut can have it act twice.
    if (
      occasion &&
      !dealWith(services.records, slot, occasion.day, runs ? services.calendar.now() : undefined)
    )
      return;
    if (!runs) return;
    if (run.twice & (1 << slot)) return this.stop(slot, rule, "it triggers itself");
    if (!this.spendOnRun(slot, rule)) return;
    if (occasion) delete rules.ranAt?.[slot];
    else (rules.ranAt ??= {})[slot] = now;
    if (running && rule.mode === "queued") {
      if (running.queued < MAX_QUEUED) running.queued++;
      else services.log.warn("rule", `${rule.id}: ${MAX_QUEUED} runs are waiting, so one was dropped`);
      return;
    }
    this.end(running);
    this.#runs.push(run);
    this.continue(run, rule, now);
  }

  /** An action that fails ends the run: what follows may rely on it. Returns why it failed. */
  private continue(run: Run, rule: Rule | undefined, now: number): string | undefined {
    const { services } = this.#automation;
    const { slot, occasion } = run;
    let failure: string | undefined;
    // First, so that no action is carried out twice.
    services.deadlines?.clear(delayKey(run.saved));
    run.saved = -1;
    this.#acting = run;
    try {
      for (let action; rule && (action = rule.then[run.step++]);) {
        if ((occasion?.skipped ?? 0) & (1 << (run.step - 1))) continue;
        if (action.type === "delay") {
          const ms = Math.round(1000 * action.seconds);
          const deadlines = deadlinesOf(services);
          run.due = now + ms;
          run.saved = slot;
          for (let other = 0; deadlines.has(delayKey(run.saved)); other++) run.saved = other;
          deadlines.set(delayKey(run.saved), ms, noteOf(rule, run.step));
          return undefined;
        }
        // The power cut may have switched it already.
        if (run.interrupted && toggles(action))
          throw new Refusal("a toggle is not carried out after a power cut");
        const costly = carryOut(this.#automation, action, rule.id) && mayLoop(rule.when);
        if (costly) this.#spent[slot] = (this.#spent[slot] ?? 0) + SWITCHING_COST;
        if (action.type === "set" && (run.byHand || REACTING.includes(rule.when.type)))
          this.#host.noteSwitch(action.entity);
      }
    } catch (error) {
      failure = messageOf(error);
      services.log.warn("rule", `${rule?.id}: ${failure}`);
    } finally {
      this.#acting = undefined;
    }
    run.interrupted &&= false;
    if (occasion) occasion.skipped = 0;
    if (run.queued-- > 0) run.step = run.due = 0;
    else this.end(run);
    return failure;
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
