/** The three ways in to an emulated Maxxfan. */
import type { I2CTarget } from "../../i2c.js";
import type { Pins } from "../../pins.js";
import type { Key, Maxxfan } from "./maxxfan.js";

export function wireSwitches(
  fan: Maxxfan,
  pins: Pins,
  keyPins: Record<Key, number>,
  inverted: boolean,
): void {
  const keys = Object.keys(keyPins) as Key[];
  const update = (): void =>
    fan.setKeys(keys.filter((key) => pins.level(keyPins[key]) === (inverted ? 0 : 1)));
  for (const key of keys) pins.watch(keyPins[key], update);
}

const KEY_BITS: Record<Key, number> = { auto: 2, direction: 3, power: 4, faster: 5, slower: 6 };

/** A 16-bit expander of the PCA9555 kind, with a fan on one of its ports. */
export class Expander implements I2CTarget {
  silent = false;
  readonly #fan: Maxxfan;
  readonly #port: number;
  #registers: number[] = [];
  #pointer = 0;

  constructor(fan: Maxxfan, port: number) {
    this.#fan = fan;
    this.#port = port;
    this.reset();
  }

  /** Inputs, outputs, polarity and direction, each for two ports. */
  reset(): void {
    this.#registers = [0, 0, 0xff, 0xff, 0, 0, 0xff, 0xff];
    this.#fan.setKeys([]);
  }

  write([pointer = 0, value]: Uint8Array): void {
    this.#pointer = pointer & 7;
    if (value !== undefined) this.#registers[this.#pointer] = value;
    const driven = this.#registers[2 + this.#port]! & ~this.#registers[6 + this.#port]!;
    this.#fan.setKeys((Object.keys(KEY_BITS) as Key[]).filter((key) => (driven >> KEY_BITS[key]) & 1));
  }

  read(count: number): Uint8Array {
    const input = this.#pointer === this.#port && this.#fan.truth.auto ? 0xfe : 0xff;
    return new Uint8Array(count).fill(this.#pointer < 2 ? input : this.#registers[this.#pointer]!);
  }
}

/** The receiver samples the middle of each bit at 1200 baud, timed from each start bit. */
export function receiveInfrared(fan: Maxxfan, timings: readonly number[], hz: number): void {
  const bitTime = 1e6 / 1200;
  const edges = [0];
  for (const microseconds of timings) edges.push(edges.at(-1)! + microseconds);
  const levelAt = (time: number): number => (edges.findIndex((edge) => edge > time) % 2 === 1 ? 0 : 1);
  const bytes: number[] = [];
  for (let start: number | undefined = 0; start !== undefined;) {
    const begun: number = start;
    bytes.push(
      [0, 1, 2, 3, 4, 5, 6, 7].reduce(
        (byte, bit) => byte | (levelAt(begun + (bit + 1.5) * bitTime) << bit),
        0,
      ),
    );
    start = edges.find((edge, index) => index % 2 === 0 && edge > begun + 10.5 * bitTime);
  }
  const [flags = 0, percent = 0, fahrenheit = 0] = bytes.slice(10);
  const intact = bytes.length === 16 && bytes.slice(10).reduce((check, byte) => check ^ byte) === 0;
  if (
    Math.abs(hz - 38_000) > 2000 ||
    !intact ||
    bytes.slice(0, 10).join() !== "90,165,128,127,64,191,32,223,16,204"
  )
    return;
  fan.truth.presses++;
  const auto = (flags & 16) !== 0;
  const [running, lidOpen] = auto
    ? [fan.truth.running, fan.truth.lidOpen]
    : [(flags & 1) !== 0, (flags & 8) !== 0];
  fan.usePanel({
    running,
    lidOpen,
    auto,
    speed: percent / 10,
    reverse: (flags & 4) !== 0,
    celsius: Math.round((fahrenheit - 32) / 1.8),
  });
}
