/** Says what the check would switch, and asks once. */
import { numberedId } from "../../modules/core/entities/description.js";
import { agrees, type Operator } from "../remote/operator.js";
import { chooseRelay, restartHazard, type RelayChoice } from "./hazards.js";
import { onOrOff } from "./relay.js";
import type { Snapshot } from "./snapshot.js";
import type { Plan } from "./step.js";

export interface PlanFlags {
  yes?: boolean;
  /** False with `--no-switch` and `--no-restart`. */
  switch?: boolean;
  restart?: boolean;
}

function switchWords({ settings, state }: Snapshot, { id, index, on }: RelayChoice): string {
  const name = settings[`names.${id}`];
  const watts = Math.round(Number(state[numberedId("power", index)]));
  return (
    `Switch ${id}${name ? `, "${name}",` : ""} ${onOrOff(!on)} for a second, and ${onOrOff(on)} again. ` +
    (on
      ? `Its load${watts > 0 ? `, now ${watts} W,` : ""} loses power. Do not agree if that is your router or this computer.`
      : "Its load gets power.")
  );
}

function restartWords({ profile: { relays = [] }, settings, state }: Snapshot): string {
  const atRisk = relays
    .map((_, index) => numberedId("relay", index))
    .filter((id) => settings[`${id}.powerOn`] === (state[id] ? "off" : "on"));
  const risk = ` If the restart goes wrong, the power-on state switches ${atRisk.join(", ")}, until it is put back.`;
  return `Restart the device. For some seconds it neither measures nor protects, and no output should move.${atRisk.length > 0 ? risk : ""}`;
}

async function whyNot(operator: Operator, { yes }: PlanFlags): Promise<string | undefined> {
  if (yes) return undefined;
  if (!operator.ask) return "there is no terminal to ask at; give --yes to allow it";
  return (await agrees(operator, "Go ahead? With no, only the harmless steps run."))
    ? undefined
    : "you said no";
}

export async function makePlan(operator: Operator, first: Snapshot, flags: PlanFlags): Promise<Plan> {
  const relay = flags.switch === false ? "--no-switch was given" : chooseRelay(first);
  const restart = flags.restart === false ? "--no-restart was given" : (restartHazard(first) ?? true);
  if (typeof relay === "string" && restart !== true) return { relay, restart };
  operator.say("With your consent, the check will also:");
  if (typeof relay !== "string") operator.say(`  ${switchWords(first, relay)}`);
  if (restart === true) operator.say(`  ${restartWords(first)}`);
  const refusal = await whyNot(operator, flags);
  if (!refusal) return { relay, restart };
  return {
    relay: typeof relay === "string" ? relay : refusal,
    restart: restart === true ? refusal : restart,
  };
}
