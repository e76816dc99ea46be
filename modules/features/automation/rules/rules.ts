import type { Entity } from "../../../core/entities/entities.js";
import type { Services } from "../../../core/services.js";
import type { TimerId } from "../../../core/time/clock.js";
import type { Automation } from "../outputs.js";
import { declareEvents } from "../telling/events.js";
import { isUp } from "./conditions.js";
import { isTimed } from "./rule-schema.js";
import { Runner } from "./runner.js";
import { Schedule } from "./schedule.js";
import { createTrigger, EntityTrigger, type Trigger, type TriggerHost } from "./triggers.js";

const LINKS = Object.freeze(["wifi", "mqtt"]);

/** Arms the stored rules, and wakes them with one timer for all. */
class Rules implements TriggerHost {
  readonly #services: Services;
  readonly #automation: Automation;
  readonly #runner: Runner;
  #triggers: Trigger[] = [];
  #timer: TimerId | undefined;
  #wakeAt = Infinity;
  #schedule: Schedule | undefined;
  /** A bit for each of LINKS that is up. */
  #up = 0;

  constructor(automation: Automation) {
    const { calendar, entities, status } = (this.#services = automation.services);
    this.#automation = automation;
    automation.rules.engine = this;
    this.#runner = new Runner(automation, this);
    entities.additions.subscribe(this.watch, this);
    calendar.follow(this.onCalendar, this);
    status.changes.subscribe(this.onStatus, this);
    this.onStatus();
  }

  arm(slot: number, booting: boolean): void {
    const { entities, status } = this.#services;
    const book = this.#automation.rules;
    const rule = book.read(slot);
    const trigger = rule?.enabled ? createTrigger(this, slot, rule.when) : undefined;
    this.#runner.reset(slot);
    this.#triggers = this.#triggers.filter((other) => other.slot !== slot);
    if (rule && isTimed(rule.when)) this.#schedule ??= new Schedule(this.#automation, this.#runner);
    this.#schedule?.arm(slot, rule, booting);
    if (trigger) this.#triggers.push(trigger);
    for (const entity of entities.all) this.watch(entity, slot);
    if (booting && rule?.when.type === "boot") this.fire(slot);
    status.setFault("rule", book.stopped !== 0);
    this.plan();
  }

  review(booting = false): void {
    this.#runner.review(booting);
  }

  runNow(slot: number): string | undefined {
    const failure = this.#runner.runNow(slot);
    this.plan();
    return failure;
  }

  noteSwitch(path: string): void {
    this.#schedule?.noteSwitch(path);
  }

  now(): number {
    return this.#services.clock.now();
  }

  fire(slot: number): void {
    this.#runner.fire(slot);
    this.wakeBy(0);
  }

  withdraw(slot: number): void {
    this.#runner.withdraw(slot);
  }

  plan(): void {
    let first = Math.min(this.#runner.due, this.#schedule?.due ?? Infinity);
    for (const { due = Infinity } of this.#triggers) first = Math.min(first, due);
    this.wakeBy(first);
  }

  private wakeBy(due: number): void {
    const { clock } = this.#services;
    if (due >= this.#wakeAt) return;
    clock.cancel(this.#timer);
    this.#wakeAt = due;
    this.#timer = clock.after(Math.max(0, due - clock.now()), this.turn, this);
  }

  private turn(): void {
    const now = this.now();
    this.#timer = undefined;
    // Nothing plans a turn during this one.
    this.#wakeAt = -Infinity;
    try {
      if (this.#schedule && now >= this.#schedule.due) this.#schedule.pass();
      for (const trigger of this.#triggers)
        if (trigger.due! <= now && trigger.onDue!(now)) this.fire(trigger.slot);
      this.#runner.turn(now);
    } finally {
      this.#wakeAt = Infinity;
      this.plan();
    }
  }

  /** Links the entity's triggers to it. `fresh` is the slot that was just armed; undefined if the entity is new. */
  private watch(entity: Entity, fresh?: number): void {
    if (entity.watcher) entity.watcher = undefined;
    for (const trigger of [...this.#triggers].reverse()) {
      if (!(trigger instanceof EntityTrigger) || trigger.id !== entity.description.id) continue;
      // The description's copy of the id is in flash.
      trigger.id = entity.description.id;
      if (entity.watcher ?? trigger.next) trigger.next = entity.watcher;
      entity.watcher = trigger;
      if (trigger.slot === (fresh ?? trigger.slot)) trigger.begin(entity);
    }
  }

  private onCalendar(): void {
    this.#schedule?.onCalendar();
    this.#runner.onCalendar();
    this.plan();
  }

  private onStatus(): void {
    for (const [index, link] of LINKS.entries()) {
      const up = isUp(this.#services.status, link);
      if (Number(up) === ((this.#up >> index) & 1)) continue;
      this.#up ^= 1 << index;
      for (const trigger of this.#triggers) {
        const wanted = trigger.onLink?.(link, up);
        if (wanted) this.fire(trigger.slot);
        else if (wanted === false) this.withdraw(trigger.slot);
      }
    }
  }
}

/** A device with no rules spends no memory on them. */
export function startRules(automation: Automation): void {
  const book = automation.rules;
  let rules: Rules | undefined;
  book.onChange = (slot) => {
    declareEvents(automation, slot);
    (rules ??= new Rules(automation)).arm(slot, false);
  };
  for (const slot of book.slots()) (rules ??= new Rules(automation)).arm(slot, true);
  rules?.review(true);
}
