import type { PulseInput } from "../../modules/platform/io.js";
import type { Boot } from "./boot.js";
import type { VirtualClock } from "./clock.js";
import type { Bus } from "./components.js";

// The count and the time start this short of their wrap, so that runs meet it.
const EDGES_UNTIL_WRAP = 1000;
const MICROSECONDS_UNTIL_WRAP = 20e6;

/** Pulses on a pin. Edges are computed when they are asked for, so a simulated day stays fast. */
export class PulseTrain {
  readonly pin: number;
  edges = 0;
  /** In the clock's milliseconds. */
  lastEdgeAt = -Infinity;
  readonly #clock: VirtualClock;
  #hertz = 0;
  /** The share of the next pulse that has built up. */
  #phase = 0;
  #time: number;

  constructor(clock: VirtualClock, pin: number) {
    this.pin = pin;
    this.#clock = clock;
    this.#time = clock.now;
  }

  set hertz(hertz: number) {
    this.catchUp();
    this.#hertz = hertz;
  }

  restart(): void {
    this.catchUp();
    this.#phase = 0;
  }

  catchUp(): void {
    const { now } = this.#clock;
    const phase = this.#phase + (this.#hertz * (now - this.#time)) / 1000;
    this.#time = now;
    this.#phase = phase % 1;
    this.edges += Math.floor(phase);
    if (phase >= 1) this.lastEdgeAt = now - (1000 * this.#phase) / this.#hertz;
  }
}

/** The ESP32's interrupt handler on a train, or on nothing if the pin is wrong. */
export class VirtualPulseInput implements PulseInput {
  readonly #boot: Boot;
  readonly #bus: Bus;
  readonly #train: PulseTrain | undefined;
  readonly #pin: number;
  readonly #openedAt: number;
  readonly #edgesBefore: number;
  #open = true;

  constructor(boot: Boot, bus: Bus, train: PulseTrain | undefined, pin: number) {
    if (boot.alive) bus.pins.claim(pin, false);
    train?.catchUp();
    this.#boot = boot;
    this.#bus = bus;
    this.#train = train;
    this.#pin = pin;
    this.#openedAt = bus.clock.now;
    this.#edgesBefore = train?.edges ?? 0;
  }

  read(into: Uint32Array): void {
    if (!this.#open) throw new Error("the input is closed");
    const train = this.#train;
    train?.catchUp();
    into[0] = (train?.edges ?? 0) - this.#edgesBefore - EDGES_UNTIL_WRAP;
    into[1] = this.#microseconds(Math.max(train?.lastEdgeAt ?? 0, this.#openedAt));
    into[2] = this.#microseconds(this.#bus.clock.now);
  }

  close(): void {
    if (this.#open && this.#boot.alive) this.#bus.pins.release(this.#pin);
    this.#open = false;
  }

  #microseconds(time: number): number {
    return Math.round(1000 * (time - this.#openedAt)) - MICROSECONDS_UNTIL_WRAP;
  }
}
