/** What every fan driver offers the fan feature. */
import type { Infrared, Io } from "../../modules/platform/io.js";
import type { DriverClock } from "../driver.js";

export interface FanState {
  readonly on: boolean;
  /** From 1. It is kept while the fan is off. */
  readonly speed: number;
  readonly reverse: boolean;
  /** The fan's own thermostat. */
  readonly auto: boolean;
  readonly celsius: number;
  readonly oscillating?: boolean;
}

export interface FanOptions<Wiring> {
  io: Io;
  clock: DriverClock;
  wiring: Wiring;
  /** What the fan is taken to be doing now. */
  state: FanState;
  /** The fan has told of a change that was not asked for. */
  onChange: (change: Partial<FanState>) => void;
  onFault: (faulty: boolean) => void;
}

export interface FanAbilities {
  readonly speeds: number;
  readonly reverse: boolean;
  readonly auto: boolean;
  readonly celsius: boolean;
  readonly oscillation?: boolean;
  /** The fan tells what it is doing, so nothing is shown until it has. */
  readonly reports?: boolean;
}

export interface FanDriver {
  readonly abilities: FanAbilities;
  /** Its transmitter, which others may use between its codes. */
  readonly infrared?: Infrared;
  /** A newer target replaces one that has not been reached. `change` is the part that was asked for. */
  apply(target: FanState, change: Partial<FanState>): void;
  /** Throws if the fan can take no command now. */
  check?(): void;
  moveLid?(): void;
  /** Lets go of pins that would outlast a restart. */
  close?(): void;
  /** Revolutions a minute, if there is a tachometer. Called once a second. */
  readonly measureRpm?: () => number;
  /** Only for a fan that can be out of step with its driver. */
  readonly tracking?: FanTracking;
}

export interface FanTracking {
  /** How long the motor has been left alone; 0 while keys are being pressed. */
  readonly quietMs: number;
  /** Whether the speed can be measured, which saves running to an end stop to find it. */
  measured: boolean;
  /** What the fan turns out to be doing. It is then taken to the target from there. */
  correct(actual: Partial<FanState>): void;
  /** Makes the next move start from an end stop. */
  doubtSpeed(): void;
}
