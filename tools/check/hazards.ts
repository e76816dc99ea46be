/** Why a step must not run, even with the owner's consent: it would move something that cannot be put back. */
import { isObject } from "../../modules/core/data/json.js";
import { numberedId } from "../../modules/core/entities/description.js";
import type { ListedRule, Snapshot } from "./snapshot.js";
import { subjectWord } from "./words.js";

/** These switch nothing when they end. A development board has the first three. */
const HARMLESS_FAULTS = ["meter", "meter key", "ntc", "probe", "ble", "address"];
/** A schedule that is due sooner could fall into the check. */
const SOON_MS = 3 * 60_000;
/** Entities that are known from the start, and that neither a restart nor another relay changes. */
const STEADY = /^(relay|countdown|input|input_press|button|touch)\d*$/;
/** Readings that a second with the load on or off does not change. */
const SLOW = /temperature|humidity|^price$/;

export interface RelayChoice {
  readonly id: string;
  readonly index: number;
  /** As it was found. */
  readonly on: boolean;
}

function partOf(value: unknown, part: string): unknown {
  return isObject(value) ? value[part] : undefined;
}

function hasAny({ entities, state }: Snapshot, kind: string, test: (value: unknown) => boolean): boolean {
  return entities.some((each) => each.kind === kind && test(state[each.id]));
}

function isDue({ info }: Snapshot, { when, nextRun }: ListedRule): boolean {
  // Without the date it cannot be told, and the date may come at any moment.
  if (!info.time) return when.type === "time" || when.type === "sun";
  return nextRun !== null && Date.parse(nextRun) - info.time < SOON_MS;
}

function mayBeWaiting({ when, then }: ListedRule): boolean {
  return when.type === "interval" || then.some(({ type }) => type === "delay");
}

/** Any message counts: what gets it may switch something. A rule is named by its place, as its id is the owner's. */
function ruleThat(now: Snapshot, does: string, test: (rule: ListedRule) => boolean): string | undefined {
  const acts = ({ enabled, then }: ListedRule): boolean =>
    enabled && then.some(({ type }) => type !== "tone" && type !== "delay");
  const index = now.rules.findIndex((rule) => acts(rule) && test(rule));
  return index < 0 ? undefined : `rule ${index + 1} on the Rules page ${does}`;
}

/** A crash under load is a restart that nobody agreed to. */
export function loadHazard(now: Snapshot): string | undefined {
  if (now.state.last_update === "on trial")
    return "an update is on trial, which a restart would cut short or roll back; try again in a minute";
  if (hasAny(now, "update", (value) => typeof partOf(value, "progress") === "number"))
    return "an update is under way";
  if (hasAny(now, "cover", (value) => /^(opening|closing)$/.test(String(partOf(value, "operation")))))
    return "a cover or a gate is moving";
  return undefined;
}

function commonHazard(now: Snapshot): string | undefined {
  const { safeMode, faults } = now.info;
  const fault = faults.find((name) => !HARMLESS_FAULTS.includes(name));
  if (safeMode) return "it is in safe mode";
  if (fault?.startsWith("protection")) return "the protection has tripped, and that is left for you to clear";
  if (fault) return `it has the fault "${subjectWord(fault)}"`;
  return loadHazard(now);
}

function relayHazard(now: Snapshot, index: number): string | undefined {
  const { entities, profile, settings, state } = now;
  const id = numberedId("relay", index);
  const own = [id, numberedId("countdown", index)];
  const hears = ({ when }: ListedRule): boolean =>
    "entity" in when && (own.includes(when.entity) || !(STEADY.test(when.entity) || SLOW.test(when.entity)));
  const sets = ({ then }: ListedRule): boolean =>
    then.some((action) => action.type === "set" && own.includes(action.entity));
  if (!entities.some((each) => each.id === id && each.kind === "switch" && each.writable))
    return profile.thermostat ? "belongs to the thermostat" : "takes no commands";
  if (typeof state[id] !== "boolean") return "is in an unknown state";
  if (profile.interlock?.some((group) => group.includes(index + 1)))
    return "is interlocked, so it may drive a motor or switch another off";
  if (state[own[1]!]) return "has a countdown or an auto-off running";
  if (settings["cheapest.minutes"] && settings["cheapest.relay"] === index + 1)
    return "follows the cheapest hours, whose plan a switch by hand would overrule";
  const rule =
    ruleThat(now, "could react to it", hears) ??
    ruleThat(
      now,
      "may be about to switch it",
      (each) => sets(each) && (mayBeWaiting(each) || isDue(now, each)),
    );
  return rule && `is in use: ${rule}`;
}

/** The first relay that may be switched, or why there is none. */
export function chooseRelay(now: Snapshot): RelayChoice | string {
  const { relays = [], cover, gate } = now.profile;
  if (cover || gate) return `its relays drive a ${gate ? "gate" : "cover"}, which the check never moves`;
  if (relays.length === 0) return "this board has no relay";
  const common = commonHazard(now);
  if (common) return common;
  const hazards = relays.map((_, index) => relayHazard(now, index));
  const index = hazards.indexOf(undefined);
  if (index < 0) return `${relays.length > 1 ? "no relay is free; the first" : "the relay"} ${hazards[0]}`;
  const id = numberedId("relay", index);
  return { id, index, on: now.state[id] === true };
}

/** A restart arms each trigger afresh, and a reading that becomes known is a change. */
function runsAtStart({ when }: ListedRule): boolean {
  if (when.type === "change") return !STEADY.test(when.entity);
  return ["boot", "link", "threshold", "interval"].includes(when.type);
}

function busyWith(now: Snapshot): string | undefined {
  const { profile, settings, state } = now;
  if (Object.keys(state).some((id) => /^countdown\d*$/.test(id) && state[id]))
    return "a countdown or an auto-off is running, which could end late";
  if (hasAny(now, "climate", (value) => partOf(value, "mode") !== "off"))
    return "the thermostat is on, and could switch when it starts again";
  if (state.is_calibrating || hasAny(now, "fan", (value) => value !== false))
    return "the fan is on, and could stop for a moment";
  if (hasAny(now, "vacuum", (value) => /^(cleaning|returning)$/.test(String(partOf(value, "state")))))
    return "the robot is on its way";
  if (profile.gate && partOf(state.cover, "position") !== 0) return "the gate is not closed";
  if (settings["cheapest.minutes"]) return "the cheapest hours are on, and would be planned afresh";
  return undefined;
}

export function restartHazard(now: Snapshot): string | undefined {
  const { info, settings } = now;
  const hazard = commonHazard(now) ?? busyWith(now);
  if (hazard) return hazard;
  if (info.accessPoint || info.wifi.status !== "up")
    return "its access point is open; finish the setup first";
  if (info.time && settings["time.server"] === "") return "it has no time server, and would lose the date";
  return (
    ruleThat(now, "could run at the start, or lose its timing", runsAtStart) ??
    ruleThat(now, "may be due within minutes", (rule) => isDue(now, rule))
  );
}
