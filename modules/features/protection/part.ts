import type { Services } from "../../core/services.js";
import type { Profile } from "../../profiles/schema.js";
import type { Metering } from "../metering/metering.js";
import type { Switch } from "../switching/switch.js";
import { Guard } from "./guard.js";

const INTERVAL_MS = 1000;

export function isProtected({ meter, ntc }: Profile): boolean {
  return meter !== undefined || ntc !== undefined;
}

/** A bit for each relay that a trip from before this boot holds open. */
export function trippedRelays({ alarms }: Services, profile: Profile): number {
  return isProtected(profile) ? alarms.heldOpen : 0;
}

/** With several channels, each guards the relay of its own number; a single one guards them all. */
export function startProtection(
  services: Services,
  profile: Profile,
  switches: readonly Switch[],
  metering: Metering | undefined,
): void {
  const { alarms, clock } = services;
  const count = metering?.channels.length ?? 1;
  const guards = Array.from(
    { length: count },
    (_, channel) =>
      new Guard(
        services,
        channel,
        count > 1 ? switches.slice(channel, channel + 1) : switches,
        profile.limits,
      ),
  );
  alarms.declare();
  if (metering) metering.watchers = guards;
  if (!profile.ntc) return;
  // The thermistor protects even when the meter is silent.
  clock.every(INTERVAL_MS, () => {
    if ((metering?.channels[0]!.power.value ?? null) === null)
      for (const guard of guards) guard.onReading(clock.now());
  });
}
