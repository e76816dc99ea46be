/** The serial protocol that Shanghai Belling's meter chips share. */
import { EnergyCounter } from "./energy-counter.js";

/** Registers have 24 bits, little-endian: read 32 and mask, or shift up and down for a signed one. */
export const U24 = 0xffffff;
export const PACKET_HEADER = 0x55;
export const PACKET_REQUEST = 0xaa;

/** The energy counter takes one step for each 1638.4 × 256 of the power register's units times seconds. */
const WATT_SECONDS_PER_PULSE = 1638.4 * 256;

/** Register counts per volt, ampere, watt and kilowatt-hour. */
export interface References {
  readonly voltage: number;
  readonly current: number;
  readonly power: number;
  readonly energy: number;
}

export function energyReferenceFor(powerReference: number): number {
  return (powerReference * 3_600_000) / WATT_SECONDS_PER_PULSE;
}

export function energyCounterFor(
  references: References,
  countsDown: boolean,
  onReset: () => void,
): EnergyCounter {
  return new EnergyCounter({
    bits: 24,
    fullScaleWatts: 2 ** 23 / references.power,
    wattHoursPerPulse: 1000 / references.energy,
    countsDown,
    onReset,
  });
}

/** The last byte is the inverted sum of the others and of the command that asked for them. */
export function hasGoodChecksum(packet: DataView, readCommand: number): boolean {
  const { byteLength } = packet;
  let sum = readCommand;
  for (let at = 0; at < byteLength; at++) sum += packet.getUint8(at);
  return (sum & 0xff) === 0xff;
}

export function writeFrame(writeCommand: number, register: number, value: number): Uint8Array {
  const frame = Uint8Array.of(writeCommand, register, value, value >> 8, value >> 16, 0);
  frame[5] = ~frame.reduce((sum, byte) => sum + byte);
  return frame;
}
