import type { CoverDescription, Parts, Value } from "../../core/entities/description.js";
import type { Control, Entity } from "../../core/entities/entities.js";
import type { Services } from "../../core/services.js";
import type { TimerId } from "../../core/time/clock.js";
import { PositionMemory } from "./position-memory.js";

/** Down, at rest, up. */
export type Direction = -1 | 0 | 1;

export interface CoverMotor {
  /** The motor tells the cover, through `onMotion`, when it really starts and stops. */
  drive(direction: Direction): void;
  travelMs(direction: Direction): number;
  /** May throw a Refusal. */
  checkStart?(): void;
  /** Something else moves it too, so a run to an end takes no notice of the position. */
  readonly alwaysRuns?: boolean;
}

const OPEN = 100;
const REPORT_MS = 1000;
/** A run to an end goes on for this share of the travel, so that the motor's own end stop clears any drift. */
const OVERRUN = 10;

/** A cover with no sensor: its position is worked out from how long the motor has run. */
export class Cover implements Control {
  readonly #services: Services;
  readonly #motor: CoverMotor;
  readonly #memory: PositionMemory;
  readonly #entity: Entity;
  #position: number;
  /** False after a power cut on the way, until an end has been reached. */
  #sure: boolean;
  #target = 0;
  #wanted: Direction = 0;
  #moving: Direction = 0;
  #last: Direction;
  /** Percent of the travel that the motor has yet to run. */
  #left = 0;
  #since = 0;
  #timer: TimerId | undefined;

  constructor(services: Services, description: CoverDescription, motor: CoverMotor) {
    this.#services = services;
    this.#motor = motor;
    this.#memory = new PositionMemory(services, description.id);
    ({ position: this.#position, sure: this.#sure, last: this.#last } = this.#memory.read());
    this.#entity = services.entities.add(description, null, this);
    this.show();
    services.lifecycle.stopping.subscribe(() => {
      this.stop();
      this.#memory.flush();
    });
  }

  check(command: Value): void {
    if (this.targetOf(command as Parts) !== undefined) this.#motor.checkStart?.();
  }

  set(command: Value): void {
    this.catchUp();
    const target = this.targetOf(command as Parts);
    if (target === undefined) return this.stop();
    const toEnd = target === 0 || target === OPEN;
    const distance = Math.abs(target - this.#position);
    if (toEnd && target === this.#target && this.#wanted) return;
    const sure = this.#sure && !this.#motor.alwaysRuns;
    if (toEnd ? distance === 0 && sure : distance < 0.5) return this.stop();
    this.#target = target;
    this.#left = toEnd ? (sure ? distance : OPEN) + OVERRUN : distance;
    this.drive(target === OPEN || target > this.#position ? 1 : -1);
  }

  stop(): void {
    this.catchUp();
    this.drive(0);
  }

  onMotion(direction: Direction): void {
    this.catchUp();
    this.#moving = direction;
    if (direction) this.#last = direction;
    this.save();
    this.schedule();
  }

  /** Undefined to stop. One button cycles through open, stop, close, stop. */
  private targetOf({ position, operation }: Parts): number | undefined {
    if (position !== undefined) return position as number;
    if (operation === "stop" || (operation === "toggle" && this.#wanted)) return undefined;
    if (operation !== "toggle") return operation === "open" ? OPEN : 0;
    const shown = Math.round(this.#position);
    return shown === 0 || (shown < OPEN && this.#last < 0) ? OPEN : 0;
  }

  private drive(direction: Direction): void {
    if (direction !== this.#wanted) this.#motor.drive((this.#wanted = direction));
    this.schedule();
    this.show();
  }

  private catchUp(): void {
    const now = this.#services.clock.now();
    const moved = this.#moving && (OPEN * (now - this.#since)) / this.#motor.travelMs(this.#moving);
    this.#since = now;
    this.#position = Math.max(0, Math.min(OPEN, this.#position + this.#moving * moved));
    this.#left -= this.#moving === this.#wanted ? moved : 0;
  }

  private msLeft(): number {
    return Math.round((this.#left * this.#motor.travelMs(this.#moving)) / OPEN);
  }

  private schedule(): void {
    const { clock } = this.#services;
    const running = this.#moving !== 0 && this.#moving === this.#wanted;
    clock.cancel(this.#timer);
    this.#timer = running
      ? clock.after(Math.max(0, Math.min(REPORT_MS, this.msLeft())), () => this.onTime())
      : undefined;
  }

  private onTime(): void {
    this.catchUp();
    if (this.msLeft() > 0) this.save();
    else if (this.#target % OPEN === 0) [this.#position, this.#sure] = [this.#target, true];
    this.drive(this.msLeft() > 0 ? this.#wanted : 0);
  }

  private save(): void {
    this.#memory.write({ position: this.#position, sure: this.#sure && !this.#moving, last: this.#last });
  }

  private show(): void {
    const position = Math.round(this.#position);
    const operation = this.#wanted === 0 ? "idle" : this.#wanted > 0 ? "opening" : "closing";
    const shown = this.#entity.value as Parts | null;
    if (shown?.position !== position || shown.operation !== operation)
      this.#entity.report({ position, operation });
  }
}
