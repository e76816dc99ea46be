import type { Pin } from "../../../drivers/driver.js";
import { Interlock, NONE } from "../../../drivers/io/interlock.js";
import { Refusal } from "../../core/data/errors.js";
import type { Services } from "../../core/services.js";
import type { Io } from "../../platform/io.js";
import { Cover, type CoverMotor, type Direction } from "../shared/cover.js";

const UP = 0;
const DOWN = 1;

/** The cover of a profile: the first relay opens it, and the second closes it. */
export class RelayCover implements CoverMotor {
  readonly #services: Services;
  readonly #relays: Interlock;
  readonly #cover: Cover;
  #released = false;

  constructor(services: Services, io: Io, pins: readonly Pin[], deviceClass: string) {
    const { alarms, clock, settings, status } = services;
    this.#services = services;
    this.#relays = new Interlock({
      io,
      clock,
      pins,
      breakMs: () => settings.get("cover").pause,
      onChange: (closed) => this.#cover.onMotion(closed === NONE ? 0 : closed === UP ? 1 : -1),
    });
    this.#cover = new Cover(services, { id: "cover", name: "Cover", kind: "cover", deviceClass }, this);
    status.changes.subscribe((condition) => {
      if (condition === "faults" && alarms.active.length > 0) this.#cover.stop();
    });
  }

  get alwaysRuns(): boolean {
    return this.#services.settings.get("cover").force;
  }

  drive(direction: Direction): void {
    this.#relays.select(direction === 0 ? NONE : direction > 0 ? UP : DOWN);
  }

  travelMs(direction: Direction): number {
    return 1000 * this.#services.settings.get("cover")[direction > 0 ? "openTime" : "closeTime"];
  }

  checkStart(): void {
    const [alarm] = this.#services.alarms.active;
    if (this.#released) throw new Refusal("cover: the profile has changed; restart first", 409);
    if (alarm) throw new Refusal(`cover: held by ${alarm.cause}`, 409);
  }

  /** For a change of board. */
  release(): void {
    this.#cover.stop();
    this.#relays.close();
    this.#released = true;
  }
}
