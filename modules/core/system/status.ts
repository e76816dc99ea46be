import type { Log } from "./log.js";
import { Signal } from "./signal.js";

export type WiFiStatus = "starting" | "pairing" | "joining" | "failed" | "up";
export type BrokerStatus = "unused" | "connecting" | "failed" | "connected";

/** Moments that the buzzer marks. */
export type Milestone = "pairing" | "credentials" | "reset" | "updated" | "tone 1" | "tone 2";

const RECENT_PRESS_MS = 120_000;

interface Conditions {
  wifi: WiFiStatus;
  broker: BrokerStatus;
  brokerError: string | undefined;
  accessPoint: boolean;
  /** A phone or a computer is on the access point. */
  guests: boolean;
  updating: boolean;
  /** The names of the parts that are not working. */
  faults: readonly string[];
}

/** How the device is doing. The network and the links write it; the indicator and the buzzer show it. */
export class Status {
  readonly changes: Signal<keyof Conditions>;
  readonly milestones: Signal<Milestone>;
  /** Someone at the device has pressed a button; true for a long press. */
  readonly presses: Signal<boolean>;
  /** There is one that does no harm to press. The pairing button of a Tuya product resets the device. */
  hasButton = false;
  #pressedAt = -Infinity;
  readonly #conditions: Conditions = {
    wifi: "starting",
    broker: "unused",
    brokerError: undefined,
    accessPoint: false,
    guests: false,
    updating: false,
    faults: [],
  };

  constructor(log: Log) {
    this.changes = new Signal(log);
    this.milestones = new Signal(log);
    this.presses = new Signal(log);
  }

  get now(): Readonly<Conditions> {
    return this.#conditions;
  }

  set<Key extends keyof Conditions>(key: Key, value: Conditions[Key]): void {
    if (this.#conditions[key] === value) return;
    this.#conditions[key] = value;
    this.changes.emit(key);
  }

  notePress(now: number, long: boolean): void {
    this.#pressedAt = now;
    this.presses.emit(long);
  }

  /** Stands in for a password where being at the device is proof enough. */
  pressedRecently(now: number): boolean {
    return now - this.#pressedAt < RECENT_PRESS_MS;
  }

  setFault(part: string, faulty: boolean): void {
    const { faults } = this.#conditions;
    if (faults.includes(part) !== faulty)
      this.set("faults", faulty ? [...faults, part] : faults.filter((name) => name !== part));
  }
}
