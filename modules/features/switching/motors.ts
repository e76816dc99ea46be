import type { Pin } from "../../../drivers/driver.js";
import { openRelay } from "../../../drivers/io/relay.js";
import type { BaseServices } from "../../core/services.js";
import type { BaseIo } from "../../platform/io.js";

/** Holds a cover's and a fan's outputs off, without their drivers. */
export function stopMotors({ clock }: BaseServices, io: BaseIo, outputs: readonly Pin[]): void {
  for (const { pin, inverted } of outputs)
    openRelay({ io, clock, wiring: { pin, inverted, offPin: undefined, pulseMs: 0 }, closed: false });
}
