import { frozen } from "../../core/data/frozen.js";
import { jsonList } from "../../core/http/response.js";
import type { SectionName } from "../../core/settings/sections.js";
import type { Settings } from "../../core/settings/settings.js";
import type { Device, Starting, Switched } from "../../firmware/device.js";
import type { Part } from "../../firmware/part.js";
import type { Wiring } from "../../firmware/wiring.js";
import type { Profile } from "../../profiles/profile.js";
import type { Measuring } from "../shared/meter.js";
import { outletSection, outletsOf, unusedOutletSections } from "../shared/outlets.js";
import { Guard, TRIPS_RECORD } from "./guard.js";
import { Limits, readingsOf } from "./limits.js";
import { loadRecordings, RECORDINGS_RECORD } from "./recordings.js";
import { PROTECTION_SECTIONS } from "./settings.js";
import { Sum, TotalWatch } from "./total.js";

const INTERVAL_MS = 1000;
const NO_RELAYS = frozen([]);

const LIMIT = frozen({ type: "number", min: 0.1, max: 1e6, optional: true });
const LIMITS = frozen({
  type: "object",
  default: {},
  fields: {
    maxPower: LIMIT,
    maxCurrent: LIMIT,
    maxVoltage: LIMIT,
    maxTemperature: LIMIT,
    maxTotalPower: LIMIT,
    maxTotalCurrent: LIMIT,
  },
});

declare module "../../profiles/profile.js" {
  interface ProfileKeys {
    limits: typeof LIMITS;
  }
}

function isProtected({ meter, ntc }: Profile): boolean {
  return meter !== undefined || ntc !== undefined;
}

function guardOf(device: Starting<Device>, channel: number, switches: readonly Switched[]): Guard {
  // One alarm is enough for the mains voltage or the heat, unless there is a relay to open.
  const limits = new Limits(readingsOf(device.entities, channel, channel === 0 || switches.length > 0));
  return new Guard(device, limits, switches.length > 0 ? switches : NO_RELAYS, channel);
}

/** Keeps the guards' limits as the settings say. The sum's limits are not set here. */
class LimitSetter {
  readonly #settings: Settings;
  readonly #rated: Profile["limits"];
  readonly #guards: readonly Guard[];
  /** So many of the first guards have limits of their own. */
  readonly #outlets: number;

  constructor(settings: Settings, rated: Profile["limits"], guards: readonly Guard[], outlets: number) {
    this.#settings = settings;
    this.#rated = rated;
    this.#guards = guards;
    this.#outlets = outlets;
    settings.follow("protection", this.update, this);
    if (outlets > 0) settings.changes.subscribe(this.onSettings, this);
  }

  private onSettings(section: string): void {
    if (section.startsWith("protection")) this.update();
  }

  private update(values = this.#settings.get("protection")): void {
    this.#guards.forEach((guard, at) => {
      const own = at < this.#outlets ? this.#settings.get(outletSection("protection", at)) : undefined;
      if (!(guard.limits.power instanceof Sum)) guard.limits.configure(values, this.#rated, own);
      guard.holdMs = values.holdTime * 1000;
    });
  }
}

/** Each outlet guards the relay of its own number. Returns all the guards, the outlets' first. */
function guardOutlets(device: Starting<Device>, metering: Measuring, relays: number): Guard[] {
  const { profiles, settings, switches = [] } = device;
  const count = metering.channels.length;
  // Those of an expander that could not start are missing.
  const relayOf = (at: number): Switched[] => switches.filter(({ index }) => index === at);
  const unmetered = switches.filter(({ index }) => index >= count);
  const outlets = metering.channels.map((_, at) => guardOf(device, at, relayOf(at)));
  const sums = new Limits({
    current: new Sum(outlets.map(({ limits }) => limits.current)),
    power: new Sum(outlets.map(({ limits }) => limits.power)),
  });
  const others: Guard[] = [];
  // Relays with no meter still open for the voltage and the heat.
  if (unmetered.length > 0) others.push(guardOf(device, count, unmetered));
  // What cannot be switched off can only raise an alarm.
  if (relays < count) others.push(new Guard(device, sums, NO_RELAYS));
  const total = new TotalWatch(settings, outlets, others, sums, profiles.chosen.limits);
  metering.watchers = outlets.map(() => total);
  return [...outlets, ...others];
}

/** Nothing could ever clear the trip of a guard that only an earlier board had. */
function dropFormerTrips({ alarms, entities }: Starting<Device>): void {
  if (entities.incomplete) return;
  for (const alarm of alarms.active)
    if (alarm.source.startsWith("protection") && !entities.find(alarm.source)) alarms.resolve(alarm, null);
}

function start(device: Starting<Device>, { relays }: Readonly<Wiring>): void {
  const { alarms, clock, meter: metering, profiles, switches = [] } = device;
  const profile = profiles.chosen;
  if (!isProtected(profile)) return dropFormerTrips(device);
  if (switches.length < relays.length || (profile.meter && !metering)) device.entities.markIncomplete();
  const several = metering && metering.channels.length > 1;
  // A single channel guards all the relays.
  const guards = several ? guardOutlets(device, metering, relays.length) : [guardOf(device, 0, switches)];
  new LimitSetter(device.settings, profile.limits, guards, several ? metering.channels.length : 0);
  alarms.declare();
  dropFormerTrips(device);
  if (metering && !several) metering.watchers = guards;
  if (!profile.ntc) return;
  // The thermistor protects even when the meter is silent.
  clock.every(INTERVAL_MS, () => {
    for (const guard of guards)
      if (((guard.limits.power ?? guards[0]!.limits.power)?.value ?? null) === null)
        guard.onReading(clock.now());
  });
}

function unusedSettings({ profiles: { chosen } }: Device): SectionName[] {
  const outlets = outletsOf(chosen.meter);
  const unused: SectionName[] = unusedOutletSections("protection", outlets);
  if (outlets < 2) unused.push("protectionTotal");
  if (!isProtected(chosen)) unused.push("protection");
  return unused;
}

export default frozen<Part>({
  name: "protection",
  kind: "feature",
  safeMode: 1,
  fault: "guard",
  settings: PROTECTION_SECTIONS,
  unusedSettings,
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
