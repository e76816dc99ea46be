import type { MeterProfileOf } from "../../../modules/features/metering/profile.js";
import type { SpiOptions } from "../../../modules/platform/io.js";
import type { Mains } from "../mains.js";
import type { SpiDevice } from "../spi.js";
import { Atm90e26Registers } from "./atm90e26-registers.js";
import { saturated, type MeterChip } from "./chip.js";

const MAX_HERTZ = 160_000;
const MIN_PAUSE_MICROSECONDS = 4;
const LAST_DATA = 0x06;
const FIRST_ENERGY = 0x40;
const FIRST_READING = 0x48;

/** Noise on the wires: bits to flip in a frame's address, in the word that the chip gets, and in its answer. */
export type Damage = (address: number) => { address?: number; word?: number; answer?: number } | undefined;

function signAndMagnitude(value: number): number {
  return Math.round(Math.abs(value)) | (value < 0 ? 0x8000 : 0);
}

/** It reads true once its registers hold the profile's calibration, and is off in proportion otherwise. */
export class Atm90e26Emulator implements MeterChip, SpiDevice {
  /** Only its output is cut: it still obeys, and reading still clears. */
  silent = false;
  /** Whether the bench's load is capacitive. */
  leading = false;
  damage: Damage | undefined;
  readonly registers = new Atm90e26Registers();
  readonly spi = this;
  readonly pins: MeterProfileOf<"atm90e26">;
  readonly #mains: Mains;
  #lastData = 0;
  /** Forward, reverse and absolute, in tenths of a pulse. */
  #energy = [0, 0, 0];
  #imported = 0;
  #exported = 0;

  constructor(mains: Mains, wiring: MeterProfileOf<"atm90e26">) {
    this.#mains = mains;
    this.pins = wiring;
    this.reset();
  }

  reset(): void {
    this.registers.reset();
    this.#accumulate();
    this.#energy = [0, 0, 0];
    this.#lastData = 0;
  }

  exchange(bytes: readonly number[], { hz, mode, pauseMicroseconds }: SpiOptions): number[] | undefined {
    if (mode !== 3 || hz > MAX_HERTZ || pauseMicroseconds < MIN_PAUSE_MICROSECONDS || bytes.length !== 3)
      return undefined;
    const [sent = 0, high = 0, low = 0] = bytes;
    const damage = this.damage?.(sent);
    const address = sent ^ (damage?.address ?? 0);
    this.#accumulate();
    if (address & 0x80) this.#lastData = this.#read(address & 0x7f) & 0xffff;
    else this.#write(address, (high * 256 + low) ^ (damage?.word ?? 0));
    if (this.silent || !(address & 0x80)) return undefined;
    const answer = this.#lastData ^ (damage?.answer ?? 0);
    return [0xff, answer >> 8, answer & 0xff];
  }

  /** The current amplifier's gain, over the one that the board is made for. */
  get #amplification(): number {
    const code = this.registers.read(0x2b) >> 13;
    return ([4, 8, 16, 24][code] ?? 1) / Number(this.pins.gainPga);
  }

  #write(address: number, word: number): void {
    if (address === 0 && word === 0x789a) this.reset();
    else this.registers.write(address, word);
    this.#lastData = word;
  }

  #read(address: number): number {
    if (address === LAST_DATA) return this.#lastData;
    if (address >= FIRST_READING)
      return (this.registers.measuring && this.#readings()[address - FIRST_READING]) || 0;
    const counted = this.#energy[address - FIRST_ENERGY];
    if (counted === undefined) return this.registers.read(address);
    this.#energy[address - FIRST_ENERGY] = counted % 1;
    return Math.floor(counted);
  }

  #readings(): number[] {
    const { gainVoltage, gainCurrent, voltageScale, currentScale } = this.pins;
    const { volts, amperes, frequency, load } = this.#mains;
    const v = (volts * this.registers.read(0x31)) / gainVoltage / voltageScale;
    const i = (amperes * this.#amplification * this.registers.read(0x32)) / gainCurrent / currentScale;
    const angle = i && Math.acos(load.powerFactor) * (this.leading ? -1 : 1);
    return [
      saturated(i * 1000, 0xffff),
      saturated(v * 100, 0xffff),
      saturated(v * i * Math.cos(angle), 0x7fff),
      saturated(v * i * Math.sin(angle), 0x7fff),
      saturated(frequency * 100, 0xffff),
      signAndMagnitude(1000 * Math.cos(angle)),
      signAndMagnitude((1800 * angle) / Math.PI),
      saturated(v * i, 0xffff),
    ];
  }

  #accumulate(): void {
    const { importedWh, exportedWh } = this.#mains;
    const forward = importedWh - this.#imported;
    const reverse = exportedWh - this.#exported;
    this.#imported = importedWh;
    this.#exported = exportedWh;
    if (forward + reverse === 0 || !this.registers.metering) return;
    const { meterConstant, plConstant, gainMetering } = this.pins;
    const { registers } = this;
    const gain = (word: number): number => 1 + ((word << 16) >> 16) / 0x8000;
    const speed = plConstant / (registers.read(0x21) * 0x10000 + registers.read(0x22));
    const perWattHour =
      ((meterConstant / 100) * speed * this.#amplification * gain(registers.read(0x23))) / gain(gainMetering);
    [forward, reverse, forward + reverse].forEach(
      (wattHours, at) => (this.#energy[at]! += wattHours * perWattHour),
    );
  }
}
