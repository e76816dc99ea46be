import type { I2C, Io } from "../../modules/platform/io.js";

const STANDARD_HZ = 100_000;
/** A transfer blocks the firmware, so a stuck bus must not be waited for. */
const TIMEOUT_MS = 20;

export interface I2CBus {
  readonly sda: number;
  readonly scl: number;
}

export function openI2C(io: Io, { sda, scl, address }: I2CBus & { readonly address: number }): I2C {
  return new io.I2C({ data: sda, clock: scl, address, hz: STANDARD_HZ, timeout: TIMEOUT_MS });
}
