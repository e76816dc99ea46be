/** What a device tells of itself. Reading it changes nothing. */
import { Refusal } from "../../modules/core/data/errors.js";
import type { JsonObject } from "../../modules/core/data/json.js";
import type { Rule } from "../../modules/features/automation/rules/rule-schema.js";
import type { Profile } from "../../modules/profiles/profile.js";
import { Declined, type Info, type Wattlet } from "../remote/wattlet.js";

export const ACTIVITY_ENTRIES = 48;
/** How far back the history is read. All of it would be a megabyte. */
const HISTORY_MS = { minute: 2 * 3_600_000, hour: 48 * 3_600_000 };

export interface MainInfo extends Info {
  readonly build?: string;
  readonly wifi: { readonly ssid: string; readonly status: string };
  readonly broker?: { readonly status: string };
  readonly accessPoint: boolean;
  readonly safeMode: boolean;
  readonly time: number | null;
  readonly utcOffset: number;
}

export interface Entry {
  readonly epochMs: number | null;
  readonly entity: string;
  readonly value: unknown;
  readonly source: string;
}

export interface Listed {
  readonly id: string;
  readonly kind: string;
  readonly writable: boolean;
  readonly category?: string;
  readonly stateClass?: string;
}

export type ListedRule = Rule & { readonly nextRun: string | null };

interface Section {
  readonly id: string;
  readonly fields: readonly { readonly key: string; readonly isSet?: boolean }[];
}

/** What changes by itself. */
export interface Glance {
  readonly info: MainInfo;
  readonly state: JsonObject;
  readonly activity: readonly Entry[];
}

export interface Snapshot extends Glance {
  readonly entities: readonly Listed[];
  /** By `section.key`. A secret is true if it is set. */
  readonly settings: JsonObject;
  readonly profile: Profile;
  readonly rules: readonly ListedRule[];
  /** Each row as JSON. Without the date there are none, as it cannot be read in part. */
  readonly history: readonly string[];
}

/** Its message holds nothing that the device said, so it may go into the report. */
export class Unexpected extends Refusal {}

/** Empty if this board, this image or safe mode has no such list. */
async function listAt<T>(device: Wattlet, path: string): Promise<T[]> {
  const answer = await device.send({ path });
  const text = answer.body.toString();
  if (answer.status !== 200) {
    if (answer.status === 404 || /built without|safe mode/.test(text)) return [];
    throw new Declined(device.address, answer);
  }
  try {
    const list: unknown = JSON.parse(text);
    if (Array.isArray(list)) return list as T[];
  } catch {
    // Refused below, like any other text that is no list.
  }
  throw new Unexpected(`its answer to ${path.split("?")[0]} is not a whole list`);
}

export async function glance(device: Wattlet, id: string): Promise<Glance> {
  const info = await device.call<MainInfo>("GET", "/info");
  if (info.id !== id) throw new Unexpected("another device answers at its address");
  if (info.recovery) throw new Unexpected("it runs its recovery image, which does not measure or protect");
  const state = await device.call("GET", "/state");
  return { info, state, activity: await listAt(device, `/activity?last=${ACTIVITY_ENTRIES}`) };
}

async function readSettings(device: Wattlet): Promise<JsonObject> {
  const settings: JsonObject = {};
  for (const [section, values] of Object.entries(await device.call("GET", "/settings")))
    for (const [key, value] of Object.entries(values as JsonObject)) settings[`${section}.${key}`] = value;
  for (const { id, fields } of await listAt<Section>(device, "/settings/schema"))
    for (const { key, isSet } of fields) if (isSet !== undefined) settings[`${id}.${key}`] = isSet;
  return settings;
}

async function readHistory(device: Wattlet, epochMs: number): Promise<string[]> {
  const rows: string[] = [];
  for (const [step, ms] of Object.entries(HISTORY_MS))
    for (const row of await listAt(device, `/history?step=${step}&from=${Math.round(epochMs - ms)}`))
      rows.push(step + JSON.stringify(row));
  return rows;
}

/** With `earlier`, the history is read from where it was then. */
export async function takeSnapshot(device: Wattlet, id: string, earlier?: Glance): Promise<Snapshot> {
  const now = await glance(device, id);
  const { time } = (earlier ?? now).info;
  return {
    ...now,
    entities: await listAt(device, "/entities"),
    settings: await readSettings(device),
    profile: await device.call<Profile>("GET", "/profile"),
    rules: await listAt(device, "/rules"),
    history: time ? await readHistory(device, time) : [],
  };
}

/** The activity between two glances. Undefined if the later one does not go on from the earlier. */
export function activityBetween({ activity: old }: Glance, { activity }: Glance): Entry[] | undefined {
  if (old.length === 0) return [...activity];
  // A time is filled in once the date is known, and moves when the clock is put right.
  for (const keys of [
    ["epochMs", "entity", "value", "source"],
    ["entity", "value", "source"],
  ] as const)
    for (let kept = Math.min(old.length, activity.length); kept > 0; kept--) {
      const same = (entry: Entry, at: number): boolean =>
        keys.every((key) => entry[key] === null || entry[key] === activity[at]![key]);
      if (old.slice(-kept).every(same)) return activity.slice(kept);
    }
  return undefined;
}

/** The uptime alone would miss one: it is only noted every ten seconds. */
export function restartsBetween(before: Glance, after: Glance): number {
  const noted = activityBetween(before, after)?.filter(({ entity }) => entity === "restart").length;
  const signs =
    Number(after.state.uptime) < Number(before.state.uptime) ||
    after.state.reset_reason !== before.state.reset_reason;
  return noted || Number(signs);
}

/** No chip leaves the factory with a locally administered address. */
export function isVirtual({ id }: Info): boolean {
  return id.startsWith("wattlet-02");
}
