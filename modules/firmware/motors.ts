import type { Pin } from "../../drivers/driver.js";
import { openRelay } from "../../drivers/relay.js";
import type { Services } from "../core/services.js";
import type { Io } from "../platform/io.js";
import type { FanProfile, Profile } from "../profiles/schema.js";

function outputsOf(fan: FanProfile | undefined): readonly Pin[] {
  if (fan?.driver === "taps") return fan.taps;
  if (fan?.driver === "pwm") return [fan];
  if (fan?.driver !== "maxxfan-keys") return [];
  const { powerPin, fasterPin, slowerPin, directionPin, autoPin, inverted } = fan;
  return [powerPin, fasterPin, slowerPin, directionPin, autoPin].map((pin) => ({ pin, inverted }));
}

/** Holds a cover's and a fan's outputs off, without their drivers. A pin that floats may run a motor. */
export function stopMotors({ clock }: Services, io: Io, { cover, relays, fan }: Profile): void {
  for (const { pin, inverted } of [...(cover ? relays : []), ...outputsOf(fan)])
    openRelay({ io, clock, wiring: { pin, inverted, offPin: undefined, pulseMs: 0 }, closed: false });
}
