import type { Value } from "../../core/entities/description.js";
import type { Entity } from "../../core/entities/entities.js";

/** Events wait in order. Past this many, the oldest is dropped. */
const MAX_EVENTS = 8;

/**
 * What waits to be published. It holds entities, not messages: each is queued at most once and sent
 * with the value that it has by then. So the queue is bounded, and the newest state wins.
 */
export class Outbox {
  readonly states: Entity[] = [];
  readonly events: { entity: Entity; type: Value }[] = [];

  add(entity: Entity): void {
    if (entity.description.kind !== "event") {
      if (!this.states.includes(entity)) this.states.push(entity);
    } else if (this.events.push({ entity, type: entity.value }) > MAX_EVENTS) this.events.shift();
  }

  addState(entity: Entity): void {
    const { kind } = entity.description;
    if (kind !== "event" && kind !== "button") this.add(entity);
  }

  /** All states, in the roster's order. */
  startOver(roster: readonly Entity[]): void {
    this.states.length = 0;
    for (const entity of roster) this.addState(entity);
  }
}
