import type { Entity } from "../../../core/entities/entities.js";
import type { Services } from "../../../core/services.js";
import type { TimerId } from "../../../core/time/clock.js";
import type { Automation } from "../outputs.js";
import { isUp } from "./conditions.js";
import { DAY_MINUTES, localMinute, MINUTE_MS } from "./local-time.js";
import type { RuleBook } from "./rule-book.js";
import { Runner } from "./runner.js";
import { createTrigger, EntityTrigger, type Trigger, type TriggerHost } from "./triggers.js";

/** Daylight saving moves local time by at most this. What it skips runs at once; what it repeats runs once. */
const DAYLIGHT_MINUTES = 121;
/** A clock that is set further ahead than this does not run what it skipped. */
const CORRECTION_MINUTES = 5;

const LINKS = Object.freeze(["wifi", "mqtt"]);

/** Arms the stored rules, and wakes them with one timer for all. */
class Rules implements TriggerHost {
  readonly #services: Services;
  readonly #book: RuleBook;
  readonly #runner: Runner;
  #triggers: Trigger[] = [];
  #timer: TimerId | undefined;
  #wakeAt = Infinity;
  /** The latest local minute that has been dealt with. */
  #minute: number | undefined;
  /** Where the clock stood before it jumped, in case it comes back. */
  #jumpedFrom = NaN;
  #minuteDue = Infinity;
  /** A bit for each of LINKS that is up. */
  #up = 0;

  constructor(automation: Automation) {
    const { calendar, entities, status } = (this.#services = automation.services);
    this.#book = automation.rules;
    this.#runner = new Runner(automation, this);
    entities.additions.subscribe((entity) => this.watch(entity, undefined));
    calendar.follow(() => {
      this.passMinutes(CORRECTION_MINUTES);
      this.#runner.onCalendar();
      this.plan();
    });
    status.changes.subscribe(() => this.onStatus());
    this.onStatus();
  }

  arm(slot: number, booting: boolean): void {
    const { entities, status } = this.#services;
    const rule = this.#book.read(slot);
    const trigger = rule?.enabled ? createTrigger(this, slot, rule.when) : undefined;
    if (booting) this.#runner.resume(slot, rule);
    else this.#runner.forget(slot);
    this.#triggers = this.#triggers.filter((other) => other.slot !== slot);
    this.passMinutes(CORRECTION_MINUTES);
    if (trigger) this.#triggers.push(trigger);
    for (const entity of entities.all) this.watch(entity, slot);
    if (booting && rule?.when.type === "boot") this.fire(slot);
    status.setFault("rule", this.#book.stopped !== 0);
    this.plan();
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
    let first = this.#runner.due;
    for (const { due = Infinity, onMinute } of this.#triggers)
      first = Math.min(first, onMinute ? this.#minuteDue : due);
    this.wakeBy(first);
  }

  private wakeBy(due: number): void {
    const { clock } = this.#services;
    if (due >= this.#wakeAt) return;
    clock.cancel(this.#timer);
    this.#wakeAt = due;
    this.#timer = clock.after(Math.max(0, due - clock.now()), () => this.turn());
  }

  private turn(): void {
    const now = this.now();
    this.#timer = undefined;
    // Nothing plans a turn during this one.
    this.#wakeAt = -Infinity;
    try {
      if (now >= this.#minuteDue) this.passMinutes(DAYLIGHT_MINUTES);
      for (const trigger of this.#triggers)
        if (trigger.due! <= now && trigger.onDue!(now)) this.fire(trigger.slot);
      this.#runner.turn(now);
    } finally {
      this.#wakeAt = Infinity;
      this.plan();
    }
  }

  /** Links the entity's triggers to it. `fresh` is the slot that was just armed; undefined if the entity is new. */
  private watch(entity: Entity, fresh: number | undefined): void {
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

  private passMinutes(mostSkipped: number): void {
    const { calendar } = this.#services;
    const minute = localMinute(calendar);
    let last = this.#minute ?? NaN;
    if (minute === undefined || !calendar.sure) return;
    this.#minuteDue = this.now() + MINUTE_MS - (calendar.now()! % MINUTE_MS);
    this.#minute = minute;
    if (!(minute >= last && minute - last <= mostSkipped)) {
      const from = this.#jumpedFrom;
      const back = minute >= from && minute - from <= CORRECTION_MINUTES;
      this.#jumpedFrom = back ? NaN : last;
      // A clock that was off by whole days has passed the same times itself.
      last = back && (minute - last) % DAY_MINUTES !== 0 ? from : minute;
    }
    // Minute by minute, so that an "on" and an "off" that were both skipped keep their order.
    while (last++ < minute)
      for (const trigger of this.#triggers) if (trigger.onMinute?.(last)) this.fire(trigger.slot);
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
  book.onChange = (slot) => (rules ??= new Rules(automation)).arm(slot, false);
  for (const slot of book.slots()) (rules ??= new Rules(automation)).arm(slot, true);
}
