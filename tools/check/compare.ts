/** What differs between two snapshots, in words that are fit for the report. */
import { isDeepStrictEqual } from "node:util";
import { isObject } from "../../modules/core/data/json.js";
import { DAY_MS } from "../../modules/core/time/time-zone.js";
import { ACTIVITY_ENTRIES, activityBetween, type Glance, type Listed, type Snapshot } from "./snapshot.js";
import { entityWord, settingWord, sourceWord } from "./words.js";

const TOTAL = /^(energy|reactive_energy|gas|water|heat)/;
const PERIOD = /_(today|month)$/;
/** The device at its work, which goes on during a check. */
const OWN_WORK = /^(rule .*|extension|cheapest|countdown|auto-off|thermostat|protection|retry|device)$/;
const AT_START = /^(restart|power-on)$/;

export interface Move {
  readonly id: string;
  readonly words: string;
  /** By a rule, a timer or the like. */
  readonly meant: boolean;
  /** Nobody commanded it, as far as the activity tells. */
  readonly unasked: boolean;
}

export function outputsOf({ entities }: Snapshot): Listed[] {
  return entities.filter(
    ({ id, kind, category, writable }) =>
      id === "relay" ||
      (writable && !category && /^(switch|fan|light|cover|climate)$/.test(kind)) ||
      (writable && /^(speed|direction)$/.test(id)),
  );
}

export function totalsOf({ entities }: Snapshot): Listed[] {
  return entities.filter(({ id, stateClass }) => stateClass === "total_increasing" && TOTAL.test(id));
}

/** Without what a climate measures. */
function positionOf(value: unknown): unknown {
  return isObject(value) ? [value.position, value.mode, value.target] : value;
}

export function movesBetween(before: Snapshot, after: Glance): Move[] {
  const activity = activityBetween(before, after) ?? [];
  return outputsOf(before).flatMap(({ id }): Move[] => {
    const [old, value] = [before.state[id] ?? null, after.state[id] ?? null];
    const sources = activity.filter(({ entity }) => entity === id).map(({ source }) => source);
    const atStart = sources.find((source) => AT_START.test(source));
    const same = isDeepStrictEqual(positionOf(old), positionOf(value));
    const wasMoving = isObject(old) && /^(opening|closing)$/.test(String(old.operation));
    if (old === null || wasMoving || (same && !atStart)) return [];
    const last = sources.at(-1);
    const cause = atStart ?? last;
    let how = typeof value === "boolean" ? `went ${value ? "on" : "off"}` : "changed";
    if (same) how = "moved, and moved back";
    else if (value === null) how = "became unknown";
    return [
      {
        id,
        words: `${entityWord(before, id)} ${how} (${cause ? `by ${sourceWord(cause)}` : "with no cause in the activity"})`,
        meant: OWN_WORK.test(cause ?? ""),
        unasked: !same && value !== null && (last === undefined || AT_START.test(last)),
      },
    ];
  });
}

function localDay({ info: { time, utcOffset } }: Glance): number {
  return Math.floor(((time ?? NaN) + 1000 * utcOffset) / DAY_MS);
}

function fallenTotals(before: Snapshot, after: Snapshot): string[] {
  return totalsOf(before).flatMap(({ id }) => {
    const [old, value] = [before.state[id], after.state[id]];
    const name = entityWord(before, id);
    if (typeof old !== "number" || (PERIOD.test(id) && localDay(before) !== localDay(after))) return [];
    // A utility meter may send its totals only once an hour.
    if (typeof value !== "number") return before.profile.utility ? [] : [`the total ${name} is gone`];
    return value < old ? [`the total ${name} fell by ${Number((old - value).toFixed(6))}`] : [];
  });
}

function storedRules({ rules }: Snapshot): unknown[] {
  return rules.map((rule) => ({ ...rule, stopped: null, lastRun: null, nextRun: null, polar: null }));
}

export function lossesBetween(before: Snapshot, after: Snapshot): string[] {
  const losses = fallenTotals(before, after);
  const changed = Object.keys({ ...before.settings, ...after.settings })
    .filter((path) => !isDeepStrictEqual(before.settings[path], after.settings[path]))
    .map(settingWord);
  const rows = new Set(after.history);
  const missing = before.history.filter((row) => !rows.has(row)).length;
  if (changed.length > 0) losses.push(`settings changed: ${[...new Set(changed)].join(", ")}`);
  if (!isDeepStrictEqual(before.profile, after.profile)) losses.push("the profile changed");
  if (!isDeepStrictEqual(storedRules(before), storedRules(after)))
    losses.push(`the rules changed: there were ${before.rules.length}, and are ${after.rules.length}`);
  if (missing > 0)
    losses.push(`${missing} of ${before.history.length} rows of the history are gone or changed`);
  // A busy device may have pushed them all out of the part that is read.
  if (!activityBetween(before, after) && after.activity.length < ACTIVITY_ENTRIES)
    losses.push("the activity has lost entries");
  return losses;
}
