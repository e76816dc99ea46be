/** The two ways to press the keys of a Maxxfan's wired keypad. */
import type { I2C, Io, TimedOutput } from "../../modules/platform/io.js";
import { levelOf } from "../driver.js";
import { openI2C, type I2CBus } from "../io/i2c.js";

/** The bits of the expander's port. The lid is both speed keys together. */
export const KEY = Object.freeze({
  auto: 0x04,
  direction: 0x08,
  power: 0x10,
  faster: 0x20,
  slower: 0x40,
  lid: 0x60,
});

export interface Keys {
  /**
   * Holds these keys down, and lets go of all others. Throws if that cannot be done.
   * Where the hardware can, it lets go by itself after `ms`, should the next call be late.
   */
  hold(keys: number, ms: number): void;
  /** The fan's auto light, where it is wired. */
  autoLit?(): boolean;
}

export interface SwitchWiring {
  readonly powerPin: number;
  readonly fasterPin: number;
  readonly slowerPin: number;
  readonly directionPin: number;
  readonly autoPin: number;
  readonly inverted: boolean;
}

const SWITCH_KEYS = Object.freeze([KEY.power, KEY.faster, KEY.slower, KEY.direction, KEY.auto]);

/** One isolated switch, such as a photo relay, for each key. */
export class SwitchKeys implements Keys {
  readonly #outputs: TimedOutput[];

  constructor({ TimedOutput }: Io, wiring: SwitchWiring) {
    const pins = [wiring.powerPin, wiring.fasterPin, wiring.slowerPin, wiring.directionPin, wiring.autoPin];
    this.#outputs = pins.map((pin) => new TimedOutput({ pin, idle: levelOf(wiring, false) }));
  }

  hold(keys: number, ms: number): void {
    this.#outputs.forEach((output, index) => (keys & SWITCH_KEYS[index]! ? output.pulse(ms) : output.end()));
  }
}

export interface ExpanderWiring extends I2CBus {
  readonly address: number;
  /** Which of the board's two fans. */
  readonly port: number;
}

const INPUT = 0x00;
const OUTPUT = 0x02;
const DIRECTION = 0x06;
/** The one input. It is low while the light is on. */
const AUTO_SENSE = 0x01;

export class ExpanderKeys implements Keys {
  readonly #i2c: I2C;
  readonly #offset: number;

  constructor(io: Io, wiring: ExpanderWiring) {
    this.#i2c = openI2C(io, wiring);
    this.#offset = wiring.port - 1;
  }

  hold(keys: number): void {
    // The outputs first: they reset to all ones, which would close every key. Both each time, in case it has reset.
    this.#i2c.write(Uint8Array.of(OUTPUT + this.#offset, keys));
    this.#i2c.write(Uint8Array.of(DIRECTION + this.#offset, AUTO_SENSE));
  }

  autoLit(): boolean {
    return (
      (new Uint8Array(this.#i2c.writeRead(Uint8Array.of(INPUT + this.#offset), 1))[0]! & AUTO_SENSE) === 0
    );
  }
}
