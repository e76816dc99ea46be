import type { Scalar, SensorDescription } from "../../core/entities/description.js";
import type { Entity } from "../../core/entities/entities.js";
import type { Services } from "../../core/services.js";

/** A step of this many thresholds, and of this share of the value, is a load that starts or stops. */
const STEP_THRESHOLDS = 20;
const STEP_SHARE = 0.02;

function isRipple(before: unknown, value: Scalar, { id, threshold, stateClass }: SensorDescription): boolean {
  if (!before || !value) return false;
  if (!threshold || stateClass !== "measurement") return id === "timestamp";
  const step = Math.abs((value as number) - (before as number));
  const sameSign = (value as number) * (before as number) > 0;
  return sameSign && (step < STEP_THRESHOLDS * threshold || step < STEP_SHARE * Math.abs(before as number));
}

/** Tells the links of ripple only once in a while. The state and the rules have every value at once. */
export class Pacer {
  /** 0 holds nothing back. */
  intervalMs = 0;
  readonly #services: Services;
  /** Each at most once. */
  #waiting: Entity[] = [];

  constructor(services: Services) {
    this.#services = services;
  }

  report(entity: Entity, value: Scalar): void {
    if (this.intervalMs === 0 || !isRipple(entity.value, value, entity.description as SensorDescription))
      return entity.report(value);
    entity.report(value, true);
    if (this.#waiting.length === 0) this.#services.clock.after(this.intervalMs, () => this.flush());
    if (!this.#waiting.includes(entity)) this.#waiting.push(entity);
  }

  private flush(): void {
    const waiting = this.#waiting;
    this.#waiting = [];
    for (const entity of waiting) this.#services.entities.changes.emit(entity);
  }
}
