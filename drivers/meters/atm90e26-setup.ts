/** The ATM90E26's calibration: two blocks of registers, each between a start word and a checksum. */
import type { Atm90e26Bus } from "./atm90e26-bus.js";

const SOFT_RESET = 0x00;
const STATUS = 0x01;
const FUNCTIONS = 0x02;
const METERING_START = 0x20;
const MEASUREMENT_START = 0x30;

const RESET = 0x789a;
/** Voltage sag detection, and its report on the WarnOut pin. */
const ENABLED_FUNCTIONS = 0x0030;
/** Restores a block's defaults and opens it for writing. */
const CALIBRATE = 0x5678;
/** Runs the block if its checksum matches. */
const RUN = 0x8765;
const CHECKSUM_ERRORS = 0xf000;

// The defaults of the registers that a profile does not set.
const ACTIVE_START_THRESHOLD = 0x08bd;
const REACTIVE_START_THRESHOLD = 0x0aec;
const MODE_WITHOUT_GAIN = 0x1422;
const NEUTRAL_GAIN = 0x7530;

/** By their code in the mode register's top three bits. */
const AMPLIFIER_GAINS = Object.freeze(["4", "8", "16", "24", "1"] as const);

export interface Atm90e26Calibration {
  readonly plConstant: number;
  readonly gainMetering: number;
  readonly gainVoltage: number;
  readonly gainCurrent: number;
  readonly gainPga: (typeof AMPLIFIER_GAINS)[number];
}

interface Block {
  readonly start: number;
  /** The registers after the start word, the checksum included. */
  readonly words: readonly number[];
}

/** The checksum's low byte is the sum of all bytes, and its high byte their XOR. */
function block(start: number, words: number[]): Block {
  let sum = 0;
  let xor = 0;
  for (const word of words) {
    sum += (word >> 8) + word;
    xor ^= (word >> 8) ^ word;
  }
  return { start, words: [...words, ((xor & 0xff) << 8) | (sum & 0xff)] };
}

function blocksOf({
  plConstant,
  gainMetering,
  gainVoltage,
  gainCurrent,
  gainPga,
}: Atm90e26Calibration): Block[] {
  const gains = [plConstant >>> 16, plConstant & 0xffff, gainMetering, 0, 0, 0];
  const thresholds = [ACTIVE_START_THRESHOLD, 0, REACTIVE_START_THRESHOLD, 0];
  const mode = (AMPLIFIER_GAINS.indexOf(gainPga) << 13) | MODE_WITHOUT_GAIN;
  return [
    block(METERING_START, [...gains, ...thresholds, mode]),
    block(MEASUREMENT_START, [gainVoltage, gainCurrent, NEUTRAL_GAIN, 0, 0, 0, 0, 0, 0, 0]),
  ];
}

/** Whether there is a chip, in whatever state. This disturbs nothing. */
export function answers(bus: Atm90e26Bus): boolean {
  return bus.write(FUNCTIONS, ENABLED_FUNCTIONS);
}

/** False after a reset, and for a chip that is not heard. */
export function isStarted(bus: Atm90e26Bus): boolean {
  return bus.read(METERING_START) === RUN && bus.read(MEASUREMENT_START) === RUN;
}

/** A chip that has found a bad checksum still gives some readings, but counts no energy. */
export function hasChecksumError(bus: Atm90e26Bus): boolean {
  return (bus.read(STATUS) & CHECKSUM_ERRORS) !== 0;
}

export function holds(bus: Atm90e26Bus, calibration: Atm90e26Calibration): boolean {
  return blocksOf(calibration).every(({ start, words }) =>
    words.every((word, index) => bus.read(start + 1 + index) === word),
  );
}

/** Resets the chip, which clears its energy, and starts it. Returns whether it runs as asked. */
export function configure(bus: Atm90e26Bus, calibration: Atm90e26Calibration): boolean {
  bus.write(SOFT_RESET, RESET);
  bus.write(FUNCTIONS, ENABLED_FUNCTIONS);
  for (const { start, words } of blocksOf(calibration)) {
    bus.write(start, CALIBRATE);
    words.forEach((word, index) => bus.write(start + 1 + index, word));
    bus.write(start, RUN);
  }
  return !hasChecksumError(bus) && isStarted(bus) && holds(bus, calibration);
}
