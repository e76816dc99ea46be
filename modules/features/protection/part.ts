import { frozen } from "../../core/data/frozen.js";
import { jsonList } from "../../core/http/response.js";
import type { Device, Starting } from "../../firmware/device.js";
import type { Part } from "../../firmware/part.js";
import type { Wiring } from "../../firmware/wiring.js";
import type { Profile } from "../../profiles/profile.js";
import { Guard, TRIPS_RECORD } from "./guard.js";
import { loadRecordings, RECORDINGS_RECORD } from "./recordings.js";
import { PROTECTION_SETTINGS } from "./settings.js";

const INTERVAL_MS = 1000;

const LIMIT = frozen({ type: "number", min: 0.1, max: 1e6, optional: true });
const LIMITS = frozen({
  type: "object",
  default: {},
  fields: { maxPower: LIMIT, maxCurrent: LIMIT, maxVoltage: LIMIT, maxTemperature: LIMIT },
});

declare module "../../profiles/profile.js" {
  interface ProfileKeys {
    limits: typeof LIMITS;
  }
}

function isProtected({ meter, ntc }: Profile): boolean {
  return meter !== undefined || ntc !== undefined;
}

/** With several channels, each guards the relay of its own number; a single one guards them all. */
function start(device: Starting<Device>, { relays }: Readonly<Wiring>): void {
  const { alarms, clock, meter: metering, profiles, switches = [] } = device;
  const profile = profiles.chosen;
  if (!isProtected(profile)) return;
  if (switches.length < relays.length || (profile.meter && !metering)) device.entities.markIncomplete();
  const count = metering?.channels.length ?? 1;
  const guards = Array.from(
    { length: count },
    (_, channel) =>
      new Guard(device, channel, count > 1 ? switches.slice(channel, channel + 1) : switches, profile.limits),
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

export default frozen<Part>({
  name: "protection",
  kind: "feature",
  safeMode: 1,
  fault: "guard",
  settings: { protection: PROTECTION_SETTINGS },
  unusedSettings: ({ profiles }) => (isProtected(profiles.chosen) ? [] : ["protection"]),
  records: [RECORDINGS_RECORD, TRIPS_RECORD],
  routes: [
    {
      method: "GET",
      path: "/history/events",
      start: ({ records }) => jsonList(loadRecordings(records), (each) => each),
    },
  ],
  profileKeys: { limits: LIMITS },
  wire(profile, wiring) {
    wiring.guarded = isProtected(profile);
  },
  start,
});
