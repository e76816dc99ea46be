import type { Entities, Entity } from "../../core/entities/entities.js";

const SENT = 0;
const DUE = 1;
/** It changed by less than its threshold. */
const CAN_WAIT = 2;

/** The entities whose state one client has yet to get. A slow client skips values, and nothing queues up. */
export class Backlog {
  readonly #entities: Entities;
  readonly #marks: Uint8Array;
  readonly #lastSent: Float32Array;
  /** Each is sent once, and never changes. */
  readonly #unavailable: Entity[];
  #next = 0;

  /** Starts with every state due. An event is not a state: it would be taken for a new press. */
  constructor(entities: Entities, roster: readonly Entity[]) {
    this.#entities = entities;
    this.#unavailable = roster.filter(({ unavailable }) => unavailable);
    this.#marks = new Uint8Array(entities.all.length);
    this.#lastSent = new Float32Array(entities.all.length);
    for (const entity of entities.all) if (entity.description.kind !== "event") this.add(entity);
  }

  add(entity: Entity): void {
    if (entity.unavailable) return;
    const { partOf, alsoAlone } = entity.description;
    if (alsoAlone && entity.index < this.#marks.length) this.#marks[entity.index] = DUE;
    const { index } = (partOf && this.#entities.find(partOf)) || entity;
    if (index < this.#marks.length) this.#marks[index] = DUE;
  }

  /** Returns whether the change is worth a message now. Zero always is. */
  onChange(entity: Entity): boolean {
    const { description, index, value } = entity;
    const step = value && typeof value === "number" ? Math.abs(value - this.#lastSent[index]!) : NaN;
    const small = step < (description.threshold ?? 0) && this.#lastSent[index] !== 0;
    if (!small) this.add(entity);
    else if (this.#marks[index] === SENT) this.#marks[index] = CAN_WAIT;
    return !small;
  }

  addSmallChanges(): void {
    const marks = this.#marks;
    for (let index = 0; index < marks.length; index++) if (marks[index] === CAN_WAIT) marks[index] = DUE;
  }

  /** In turn, so that busy entities cannot starve the others. */
  take(): Entity | undefined {
    let index = this.#marks.indexOf(DUE, this.#next);
    if (index < 0) index = this.#marks.indexOf(DUE);
    if (index < 0) return this.#unavailable.pop();
    const entity = this.#entities.all[index]!;
    this.#next = index + 1;
    this.#marks[index] = SENT;
    this.#lastSent[index] = typeof entity.value === "number" ? entity.value : NaN;
    return entity;
  }
}
