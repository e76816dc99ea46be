import type { FanState, FanTracking } from "../../../drivers/fans/fan.js";
import { frozen } from "../../core/data/frozen.js";
import { isObject } from "../../core/data/json.js";
import type { Entity } from "../../core/entities/entities.js";
import type { Services } from "../../core/services.js";
import { CALIBRATE, HAS_CALIBRATION, IS_CALIBRATING } from "../shared/fan-descriptions.js";
import type { Fan } from "../shared/fan.js";

/** It survives a factory reset, like any calibration. */
export const CURRENTS_RECORD = frozen({ key: "fanCurrents", version: 1 });

/** The motor is at its speed this long after the last key. */
const SETTLE_MS = 3000;
/** The lid moves when the fan starts or stops, and its motor's current must not be taken for the fan's. */
const LID_MS = 13_000;
/** Readings in a row that must agree, and by how much they may differ. */
const STEADY_READINGS = 3;
const STEADY_SHARE = 0.03;
const MATCH_SHARE = 0.1;
/** The currents hold only near the voltage at which they were learnt. */
const VOLTAGE_SHARE = 0.05;
/** Each speed must draw this much more than the one below, or they cannot be told apart. */
const LEAST_STEP = 1.05;
const STEP_TIMEOUT_MS = 45_000;
/** Times that a command is repeated before the fan's own state is accepted. */
const CORRECTIONS = 4;

interface Currents {
  readonly volts: number;
  /** By speed, from 1. */
  readonly amperes: number[];
}

/** Learns the current at each speed, and from then on tells from the current what the fan is really doing. */
export class CurrentWatch {
  readonly #services: Services;
  readonly #fan: Fan;
  readonly #tracking: FanTracking;
  readonly #voltage: Entity;
  readonly #current: Entity;
  readonly #calibrated: Entity;
  readonly #calibrating: Entity;
  #learnt: Currents | undefined;
  #run: { before: FanState; amperes: number[]; stepAt: number } | undefined;
  #last = 0;
  #steady = 0;
  #drawing = false;
  #lidUntil = 0;
  #correctionsLeft = 0;

  constructor(services: Services, fan: Fan, tracking: FanTracking) {
    const { clock, entities, records } = services;
    const stored = records.read(CURRENTS_RECORD);
    this.#services = services;
    this.#fan = fan;
    this.#tracking = tracking;
    this.#voltage = entities.find("voltage")!;
    this.#current = entities.find("current")!;
    this.#learnt = isObject(stored) ? (stored as unknown as Currents) : undefined;
    this.#calibrated = entities.add(HAS_CALIBRATION, this.#learnt !== undefined);
    this.#calibrating = entities.add(IS_CALIBRATING, false);
    entities.add(CALIBRATE, null, this);
    fan.onCommand = () => {
      this.#correctionsLeft = CORRECTIONS;
      if (this.#run) this.endRun("stopped by a command");
    };
    clock.every(1000, () => this.onSecond());
  }

  set(): void {
    if (this.#run) return;
    this.#run = { before: this.#fan.state, amperes: [], stepAt: this.#services.clock.now() };
    this.#calibrating.report(true);
    this.#tracking.measured = false;
    this.#tracking.doubtSpeed();
    this.#fan.drive({ on: true, speed: 1, auto: false });
  }

  private onSecond(): void {
    const amperes = (this.#current.value as number | null) ?? NaN;
    const settled =
      this.#tracking.quietMs >= SETTLE_MS && Math.abs(amperes - this.#last) <= STEADY_SHARE * amperes + 0.002;
    this.#steady = settled ? this.#steady + 1 : 0;
    this.#last = amperes;
    if (this.#run) return this.learn(amperes);
    const learnt = this.#learnt;
    const volts = this.#voltage.value as number;
    this.#tracking.measured = learnt !== undefined && Math.abs(volts / learnt.volts - 1) <= VOLTAGE_SHARE;
    if (!learnt) return;
    const now = this.#services.clock.now();
    const drawing = amperes > learnt.amperes[0]! / 2;
    if (drawing !== this.#drawing && drawing !== this.#fan.state.on) this.#lidUntil = now + LID_MS;
    this.#drawing = drawing;
    if (this.#steady >= STEADY_READINGS && now >= this.#lidUntil) this.compare(amperes, learnt);
  }

  private learn(amperes: number): void {
    const { clock, records } = this.#services;
    const run = this.#run!;
    const speed = run.amperes.length + 1;
    if (clock.now() - run.stepAt > STEP_TIMEOUT_MS) return this.endRun(`no steady current at speed ${speed}`);
    if (this.#steady < STEADY_READINGS) return;
    if (amperes <= (run.amperes.at(-1) ?? 0) * LEAST_STEP)
      return this.endRun(`speed ${speed} draws no more than the one below`);
    run.amperes.push(amperes);
    run.stepAt = clock.now();
    if (speed < this.#fan.driver.abilities.speeds) return this.#fan.drive({ speed: speed + 1 });
    this.#learnt = { volts: this.#voltage.value as number, amperes: run.amperes };
    records.tryWrite(CURRENTS_RECORD, this.#learnt);
    this.#calibrated.report(true);
    this.endRun(undefined);
  }

  private endRun(failure: string | undefined): void {
    const { before } = this.#run!;
    this.#run = undefined;
    if (failure) this.#services.log.warn("fan", `calibration failed: ${failure}`);
    else this.#services.log.info("fan", "calibrated");
    this.#fan.drive(before);
    this.#calibrating.report(false);
  }

  private compare(amperes: number, learnt: Currents): void {
    const { state } = this.#fan;
    const on = this.#drawing;
    const errors = learnt.amperes.map((expected) => Math.abs(amperes / expected - 1));
    const least = Math.min(...errors);
    // A fan that was started by hand gets the nearest speed, so that no key is pressed to change it.
    const known = !state.on || (this.#tracking.measured && least <= MATCH_SHARE);
    const speed = on && known ? errors.indexOf(least) + 1 : undefined;
    // In auto the fan stops, starts and picks its speed by itself.
    if (state.auto || (on === state.on && (speed ?? state.speed) === state.speed))
      return void (this.#correctionsLeft = 0);
    const actual = speed === undefined ? { on } : { on, speed };
    this.#steady = 0;
    if (this.#correctionsLeft-- <= 0) return this.#fan.adopt(actual);
    this.#tracking.correct(actual);
    this.#fan.driver.apply(state, {});
  }
}
