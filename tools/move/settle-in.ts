/** Sets a new Wattlet up as its peer was, and checks the result. Each step may be taken again. */
import { Refusal } from "../../modules/core/data/errors.js";
import type { JsonObject } from "../../modules/core/data/json.js";
import { numberedId } from "../../modules/core/entities/description.js";
import { IMAGE } from "../../modules/firmware.js";
import type { Profile } from "../../modules/profiles/profile.js";
import { ifAnswered } from "../remote/http.js";
import { poll, RESTART_MS, type Operator } from "../remote/operator.js";
import { Declined, type Wattlet } from "../remote/wattlet.js";
import { trimsFor } from "../tasmota/calibration.js";
import { waitForDevice, waitOutTrial } from "../update/send-image.js";
import { fitted, kilowattHours, onOrOff } from "./plan.js";
import type { SavedMove, WayIn } from "./saved.js";
import { PEER_NAMES, type Moment } from "./survey.js";

/** The device has these from the installer, or from its owner since. A change would cut the command off. */
const SET_BEFORE = ["wifi", "auth"];
/** Below this, a meter's noise is too large a share. */
export const LEAST_WATTS = 20;
/** A restart follows its announcement within a second. */
const RESTART_DELAY_MS = 2000;
/** The slowest meter gives all three readings in this time. */
const METER_MS = 6000;
/** Wattlet shows a total rounded down. */
const ROUNDING_KWH = 0.0002;
const UNITS = { voltage: "V", current: "A", power: "W" } as const;
const QUANTITIES = ["voltage", "current", "power"] as const;
const NOTABLE_SHARE = 0.05;

async function chooseProfile(
  operator: Operator,
  device: Wattlet,
  id: string,
  profile: Profile,
): Promise<void> {
  const builtIn = IMAGE.catalog.isBuiltIn(IMAGE.catalog.preferBuiltIn(profile));
  const { restarting } = await device.call("PUT", "/profile", builtIn ? profile.id : profile);
  if (restarting) await operator.sleep(RESTART_DELAY_MS);
  const needed = [...(profile.relays.length > 0 ? ["relay"] : []), ...(profile.meter ? ["energy"] : [])];
  const running = await poll(operator, RESTART_MS, async () => {
    const state = await ifAnswered(device.state());
    return state && (needed.length === 0 || needed.some((entity) => entity in state));
  });
  const { faults } = await waitForDevice(operator, device, id);
  if (!running)
    throw new Refusal(
      `${device.address.label} does not start its board. Its faults: ${faults.join(", ") || "none"}.`,
    );
}

/** A total that is already as high has been set before, or has counted past it, and stays. */
function commandsFor({ totals, exports = [], relays }: Moment, state: JsonObject): JsonObject {
  const commands: JsonObject = {};
  for (const [entity, values] of [
    ["energy", totals],
    ["energy_export", exports],
  ] as const)
    values.forEach((total, index) => {
      const counted = state[numberedId(entity, index)];
      if (typeof counted === "number" && counted < total - ROUNDING_KWH)
        commands[numberedId(`set_${entity}`, index)] = total + counted;
    });
  relays.forEach((on, index) => {
    if (on && state[numberedId("relay", index)] === false) commands[numberedId("relay", index)] = true;
  });
  return commands;
}

async function calibrate(operator: Operator, device: Wattlet, peers: Moment): Promise<void> {
  // An earlier run may have trimmed them.
  await device.call("POST", "/state", { reset_calibration: true });
  await operator.sleep(METER_MS);
  const state = await device.call("GET", "/state");
  const [voltage, current, power] = QUANTITIES.map((key) => peers[key]! / Number(state[key])) as [
    number,
    number,
    number,
  ];
  const trims = trimsFor({ voltage, current, power, energy: 1 });
  if (!trims) return operator.say("The calibration was not taken over: the load is not what it was.");
  await device.call("PATCH", "/settings", { calibration: trims });
  operator.say(`Calibrated: voltage ${trims.voltage}%, current ${trims.current}%, power ${trims.power}%.`);
}

async function check(
  operator: Operator,
  device: Wattlet,
  { survey }: WayIn,
  applied: Moment | undefined,
): Promise<void> {
  const { profile, moment, peer } = survey;
  if (profile?.meter) await operator.sleep(METER_MS);
  const [info, state] = [await device.identify(), await device.call("GET", "/state")];
  const problems = (info?.faults ?? []).map(
    (fault) => `the device reports the fault "${fault}"; see its log`,
  );
  if (profile && info?.profile?.id !== profile.id)
    problems.push(`the profile is ${info?.profile?.id}, not ${profile.id}`);
  if (profile) operator.say(`  Profile: ${info?.profile?.name}`);
  const totals = fitted(moment, profile).totals.map((_, index) => Number(state[numberedId("energy", index)]));
  if (totals.length > 0) operator.say(`  Energy total: ${kilowattHours(totals)}`);
  if (applied?.totals.some((total, index) => !(totals[index]! >= total - ROUNDING_KWH)))
    problems.push(`the total should be at least ${kilowattHours(applied.totals)}`);
  const relays =
    profile?.relays
      .map((_, index) => state[numberedId("relay", index)])
      .filter((on) => typeof on === "boolean") ?? [];
  if (relays.length > 0) operator.say(`  Relay: ${onOrOff(relays)}`);
  if (applied?.relays.some((on, index) => on && relays[index] === false))
    problems.push("a relay that was on is off; a protection may have tripped");
  for (const key of profile?.meter ? QUANTITIES : []) {
    const [now, before] = [state[key], moment[key]];
    if (typeof now !== "number") continue;
    const notable = before && Math.abs(now / before - 1) > NOTABLE_SHARE;
    const compared = before ? `; ${PEER_NAMES[peer!]} read ${Number(before.toFixed(3))}` : "";
    operator.say(
      `  Meter: ${Number(now.toFixed(3))} ${UNITS[key]}${compared}${notable ? ". Unless the load has changed, check the calibration" : ""}`,
    );
  }
  if (problems.length > 0)
    throw new Refusal(`${device.address.label} runs Wattlet, but ${problems.join(", and ")}.`);
}

export async function settleIn(
  operator: Operator,
  device: Wattlet,
  id: string,
  saved: SavedMove<WayIn>,
): Promise<void> {
  const { profile, settings, moment } = saved.content.survey;
  const applied = saved.content.momentApplied ? undefined : fitted(moment, profile);
  if (applied) {
    operator.say("Setting it up.");
    if (profile) await chooseProfile(operator, device, id, profile);
    // After the restart, at which a power-on state could have switched the relay.
    for (const [section, values] of Object.entries(settings))
      if (!SET_BEFORE.includes(section))
        await device.call("PATCH", "/settings", { [section]: values }).catch((error: unknown) => {
          if (!(error instanceof Declined)) throw error;
          operator.say(`The ${section} settings are not carried over: ${error.message}`);
        });
    const commands = commandsFor(applied, await device.call("GET", "/state"));
    if (Object.keys(commands).length > 0) await device.call("POST", "/state", commands);
    saved.note({ momentApplied: true });
  }
  if (saved.content.calibrate) {
    await calibrate(operator, device, moment);
    saved.note({ calibrate: false });
  }
  await waitOutTrial(operator, device);
  operator.say("Checking the result.");
  await check(operator, device, saved.content, applied);
  saved.note({ stage: "done" });
}
