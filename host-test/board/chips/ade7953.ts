import type { MeterProfileOf } from "../../../modules/features/metering/profile.js";
import type { VirtualClock } from "../clock.js";
import type { Bus } from "../components.js";
import type { I2CTarget } from "../i2c.js";
import type { Circuit, Mains } from "../mains.js";
import type { SpiDevice } from "../spi.js";
import { saturated, type MeterChip } from "./chip.js";

type Wiring = MeterProfileOf<"ade7953">;

const START_UP_MS = 66;
const FULL_SCALE_POWER = 4_862_401;
const FULL_SCALE_PULSES_PER_SECOND = 206_900;
const DEFAULTS: readonly (readonly [number, number])[] = [
  [0x004, 0x40],
  [0x102, 0x8004],
  [0x203, 0x00e419],
  ...[0x280, 0x281, 0x282, 0x28c, 0x28e].map((address) => [address, 0x400000] as const),
];
const UNUSED_INPUT: Circuit = { amperes: 0, watts: 0, importedWh: 0, exportedWh: 0 };

/** One chip, behind either of its interfaces. Its instantaneous power has no ripple unless `ripple` says so. */
class Ade7953Emulator implements I2CTarget {
  silent = false;
  /** Where the energy registers start from. */
  countOffset = 0;
  /** The share by which the power registers are off at the moment of a read. */
  ripple = 0;
  /** Gives the bits to flip in the next byte that the chip sends. */
  noise: (() => number) | undefined;
  registers = new Map(DEFAULTS);
  readonly #clock: VirtualClock;
  readonly #mains: Mains;
  readonly #wiring: Wiring;
  readonly #inputs: readonly Circuit[];
  #awakeAt = 0;
  #held = false;
  #pointer = 0;
  #unlocked = false;
  #pulsesTaken = [0, 0];
  /** By width, in bytes. */
  #lastData: number[] = [];

  constructor(
    clock: VirtualClock,
    mains: Mains,
    wiring: Wiring,
    names: readonly Wiring["channels"][number][],
  ) {
    this.#clock = clock;
    this.#mains = mains;
    this.#wiring = wiring;
    this.#inputs = names.map((name) => mains.outlets[wiring.channels.indexOf(name)] ?? UNUSED_INPUT);
    this.reset();
    this.#awakeAt = 0;
  }

  /** The level of the reset pin. */
  hold(held: boolean): void {
    if (held || this.#held) this.reset();
    this.#held = held;
  }

  reset(): void {
    this.registers = new Map(DEFAULTS);
    this.countOffset = 0;
    this.#lastData = [];
    this.#pulsesTaken = [0, 1].map((input) => this.#pulses(input));
    this.#awakeAt = this.#clock.now + START_UP_MS;
  }

  write([high = 0, low = 0, ...data]: Uint8Array): void {
    if (!this.#awake) throw new Error("write failed");
    this.#pointer = high * 256 + low;
    if (data.length > 0) this.#store(data);
  }

  read(count: number): Uint8Array {
    return Uint8Array.from(this.#fetch()).subarray(0, count);
  }

  /** Data is taken on the clock's rising edge, at up to 5 MHz. */
  onSpi(pins: SpiDevice["pins"]): SpiDevice {
    return {
      pins,
      exchange: ([high = 0, low = 0, direction = 0, ...data], { mode, hz }) => {
        if (this.silent || !this.#awake || mode === 1 || mode === 2 || hz > 5e6) return undefined;
        this.#pointer = high * 256 + low;
        if (direction & 0x80) return [0xff, 0xff, 0xff, ...this.#fetch()];
        this.#store(data);
        return undefined;
      },
    };
  }

  get #awake(): boolean {
    return !this.#held && this.#clock.now >= this.#awakeAt;
  }

  get #width(): number {
    return ((this.#pointer >> 8) & 3) + 1;
  }

  /** The 24-bit and the 32-bit pages are two ways to the same registers. */
  get #address(): number {
    return this.#pointer >> 8 === 3 ? this.#pointer - 0x100 : this.#pointer;
  }

  #store(data: readonly number[]): void {
    if (data.length !== this.#width) return;
    const value = data.reduce((sum, byte) => sum * 256 + byte);
    const address = this.#address;
    if (address !== 0x120 || this.#unlocked) this.registers.set(address, value);
    this.#unlocked = address === 0x0fe && value === 0xad;
    this.#lastData[data.length] = value;
    if (address === 0x102 && value & 0x80) this.reset();
  }

  #fetch(): number[] {
    const width = this.#width;
    this.#unlocked = false;
    if ((this.#pointer & 0xff) !== 0xff) this.#lastData[width] = this.#valueAt(this.#address);
    const value = this.#lastData[width] ?? 0;
    return Array.from(
      { length: width },
      (_, at) => ((value >> (8 * (width - 1 - at))) & 0xff) ^ (this.noise?.() ?? 0),
    );
  }

  #valueAt(address: number): number {
    const { voltageReference = 26_000, currentReference = 100_000 } = this.#wiring;
    const input = address & 1;
    const circuit = this.#inputs[input]!;
    const gain = (at: number): number => this.registers.get(at)! / 0x400000;
    switch (address) {
      case 0x10e:
        return Math.round(223_750 / this.#mains.frequency) - 1;
      case 0x212:
      case 0x213:
        return saturated(
          circuit.watts * this.#perWatt * gain(0x282 + 12 * input) * (1 + this.ripple),
          0x7fffff,
        );
      case 0x21a:
      case 0x21b:
        return saturated(circuit.amperes * currentReference * gain(0x280 + 12 * input), 0xffffff);
      case 0x21c:
        return saturated(this.#mains.volts * voltageReference * gain(0x281), 0xffffff);
      case 0x21e:
      case 0x21f: {
        const pulses = Math.trunc(this.#pulses(input) - this.#pulsesTaken[input]!);
        if (this.registers.get(0x004)! & 0x40) this.#pulsesTaken[input]! += pulses;
        return this.countOffset + pulses;
      }
      default:
        return this.registers.get(address) ?? 0;
    }
  }

  get #perWatt(): number {
    return this.#wiring.powerReference ?? 154;
  }

  #pulses(input: number): number {
    const { importedWh, exportedWh } = this.#inputs[input]!;
    const fullScaleSeconds = ((importedWh - exportedWh) * 3600 * this.#perWatt) / FULL_SCALE_POWER;
    return fullScaleSeconds * FULL_SCALE_PULSES_PER_SECOND;
  }
}

/** A board's one or two chips, which share their reset pin. */
export class Ade7953Board implements MeterChip {
  readonly chips: readonly [Ade7953Emulator, ...Ade7953Emulator[]];
  readonly spi: SpiDevice | undefined;
  readonly spi2: SpiDevice | undefined;

  constructor({ clock, pins, i2c }: Bus, mains: Mains, wiring: Wiring) {
    const { sda, scl, cs, cs2Pin, resetPin } = wiring;
    const first = new Ade7953Emulator(clock, mains, wiring, ["a", "b"]);
    const second = cs2Pin === undefined ? undefined : new Ade7953Emulator(clock, mains, wiring, ["a2", "b2"]);
    const wires = { sck: wiring.sck!, miso: wiring.miso!, mosi: wiring.mosi! };
    this.chips = second ? [first, second] : [first];
    if (cs === undefined) i2c.push({ sda: sda!, scl: scl!, address: 0x38, target: first });
    else this.spi = first.onSpi({ ...wires, cs });
    this.spi2 = second?.onSpi({ ...wires, cs: cs2Pin! });
    // The pin has a pull-up inside the chip.
    if (resetPin !== undefined)
      pins.watch(resetPin, () => this.chips.forEach((chip) => chip.hold(pins.level(resetPin) === 0)));
  }

  get silent(): boolean {
    return this.chips[0].silent;
  }

  set silent(silent: boolean) {
    for (const chip of this.chips) chip.silent = silent;
  }

  get countOffset(): number {
    return this.chips[0].countOffset;
  }

  set countOffset(offset: number) {
    this.chips[0].countOffset = offset;
  }

  reset(): void {
    for (const chip of this.chips) chip.reset();
  }
}
