/** Decides what to make up after an outage. */
import { numberedId } from "../../../core/entities/description.js";
import type { Entities } from "../../../core/entities/entities.js";
import type { Automation } from "../outputs.js";
import { Almanac, inOrder, type Occasion } from "./almanac.js";
import { holds } from "./conditions.js";
import { DAY_MINUTES, MINUTE_MS } from "./local-time.js";
import { isTimed, type Action } from "./rule-schema.js";
import { isDealtWith, readCatchUp, readRan, settle } from "./schedule-records.js";

const MOST_MINUTES = 7 * DAY_MINUTES;
const COUNTDOWN = "countdown";

export interface Missed extends Occasion {
  /** A bit for each action that something later has overtaken. */
  skipped?: number;
}

/** A countdown stands for its relay. */
export function entityOf(path: string): string {
  return path.startsWith(COUNTDOWN) ? `relay${path.slice(COUNTDOWN.length)}` : path.split(".")[0]!;
}

/** A thermostat's mode and its target are set apart, and neither overtakes the other. */
function subjectOf(entities: Entities, { entity, value }: Extract<Action, { type: "set" }>): string {
  try {
    const [, command, { description }] = entities.parse(entity, value);
    return description.id + (description.kind === "climate" ? `.${Object.keys(command!).join()}` : "");
  } catch {
    // The run will log why.
    return entity;
  }
}

/** Such as `relay2 on`, also for a countdown. Empty for what switches no relay. */
function switchingOf(entities: Entities, action: Action): string {
  if (action.type !== "set" || !entityOf(action.entity).startsWith("relay")) return "";
  try {
    const [, command] = entities.parse(action.entity, action.value);
    return command === 0 ? "" : `${entityOf(action.entity)} ${command ? "on" : "off"}`;
  } catch {
    return "";
  }
}

/** The relays that share an interlock with this one. */
function rivalsOf(groups: readonly (readonly number[])[], id: string): string[] {
  const rivals: string[] = [];
  for (const group of groups) {
    const ids = group.map((number) => numberedId("relay", number - 1));
    if (ids.includes(id)) rivals.push(...ids.filter((other) => other !== id));
  }
  return rivals;
}

/**
 * What is to run now that the date is known, the earliest first. It is never owed again.
 * `touched` has, by the clock, when each entity was last switched and each slot saved in this boot.
 */
export function takeMissed(
  { services, rules }: Automation,
  now: number,
  touched: Readonly<Record<string, number>>,
): Missed[] {
  const { calendar, entities, profiles, records } = services;
  const { since = 0, undated = [] } = readCatchUp(records);
  const almanac = new Almanac(services);
  const from = Math.max(since, now - MOST_MINUTES);
  const latest: Missed[] = [];
  let unsettled = since > now || undated.length > 0;
  for (const slot of rules.slots()) {
    const { when, enabled, if: conditions } = rules.read(slot)!;
    if (!enabled || !isTimed(when)) continue;
    const occasions = almanac.occasions(slot, when, from, now);
    const ran = readRan(records, slot);
    unsettled ||= !!when.catchUp && occasions.some(({ day }) => !isDealtWith(ran, day));
    const last = occasions
      .reverse()
      .find(({ minute }) => conditions.every((each) => holds(services, each, minute * MINUTE_MS)));
    if (last) latest.push(last);
  }
  if (!unsettled || !settle(records, now)) return [];

  const taken: string[] = [];
  const isOwed = (missed: Missed): boolean => {
    const { slot, day, minute } = missed;
    const { when, then } = rules.read(slot)!;
    // What an earlier boot could not date may have been as late as this boot's start.
    const touchedSince = (key: string): boolean =>
      calendar.bootEpochMs! + (touched[key] ?? (undated.includes(key) ? 0 : NaN)) >= minute * MINUTE_MS;
    const subjects = then.map((action) => (action.type === "set" ? subjectOf(entities, action) : ""));
    const switchings = then.map((action) => switchingOf(entities, action));
    // An on that something later would have ended must not click, nor switch off what came later.
    const isEnded = (step: number): boolean => {
      const [id = "", state] = switchings[step]!.split(" ");
      if (state !== "on") return false;
      const ends = (rival: string): boolean =>
        taken.includes(`${rival} on`) || (touchedSince(rival) && entities.read(rival) === true);
      return taken.includes(`${id} off`) || rivalsOf(profiles.chosen.interlock ?? [], id).some(ends);
    };
    let skipped = 0;
    let left = false;
    subjects.forEach((subject, step) => {
      if (subject && (taken.includes(subject) || touchedSince(entityOf(subject)) || isEnded(step)))
        skipped |= 1 << step;
      else if (subject) left = true;
    });
    taken.push(...[...subjects, ...switchings].filter((each) => !taken.includes(each)));
    missed.skipped = skipped;
    if (!isTimed(when) || !when.catchUp || (skipped && !left)) return false;
    return !touchedSince(String(slot)) && !isDealtWith(readRan(records, slot), day);
  };
  return latest.sort(inOrder).reverse().filter(isOwed).reverse();
}
