import type { JsonObject } from "../../modules/core/data/json.js";
import { numberedId } from "../../modules/core/entities/description.js";
import { poll } from "../remote/operator.js";
import { chooseRelay, type RelayChoice } from "./hazards.js";
import { takeSnapshot } from "./snapshot.js";
import {
  RETURN_MS,
  STOPPED,
  timed,
  unlessRefused,
  UNSTEADY,
  type Check,
  type Findings,
  type Step,
} from "./step.js";
import { amount } from "./words.js";

const HOLD_MS = 1000;
const SLOWEST_MS = 1000;
/** "On" is sent with a countdown, so that the device switches off by itself if this program or the network dies. */
const FAILSAFE_SECONDS = 15;

export function onOrOff(on: boolean): string {
  return on ? "on" : "off";
}

function hasTripped(state: JsonObject): boolean {
  return Object.entries(state).some(([id, value]) => /^protection\d*$/.test(id) && value && value !== "ok");
}

/** Keeps trying, also after Ctrl-C. Returns how long the command that did it took. */
export async function putBack(
  check: Check,
  { id, on }: RelayChoice,
  { problems }: Findings,
): Promise<{ ms: number } | undefined> {
  const { device, operator } = check;
  async function attempt(): Promise<{ ms: number } | "tripped" | undefined> {
    // "On" would clear the trip.
    if (on && hasTripped(await device.call("GET", "/state"))) return "tripped";
    const start = operator.now();
    const state = await device.call("POST", "/state", { [id]: on });
    return state[id] === on ? { ms: operator.now() - start } : undefined;
  }
  const outcome = await poll(operator, RETURN_MS, () => unlessRefused(attempt()));
  if (typeof outcome === "object") return outcome;
  problems.push(
    outcome
      ? `${id} is left off, as the protection has tripped`
      : `${id} could not be switched ${onOrOff(on)} again: see to that yourself`,
  );
  return undefined;
}

export const SWITCHING: Step = {
  name: "Switching",
  expected: `one relay follows each of two commands within ${amount(SLOWEST_MS, "ms")}, by the device's own account`,
  async run(check, findings) {
    const { device, first, operator, plan, stop } = check;
    if (typeof plan.relay === "string") return plan.relay;
    if (check.unsteady) return UNSTEADY;
    const relay = chooseRelay(await takeSnapshot(device, first.info.id));
    if (typeof relay === "string") return relay;
    const { id, index, on } = relay;
    if (id !== plan.relay.id || on !== plan.relay.on) return "the relays have changed since the check began";
    if (stop.aborted) return STOPPED;
    const note = (to: boolean, ms: number): void => {
      findings.figures.push(`${id} ${onOrOff(to)} in ${amount(ms, "ms")}`);
      if (ms > SLOWEST_MS) findings.problems.push(`switching ${onOrOff(to)} was too slow`);
    };
    const command = on ? { [id]: false } : { [id]: true, [numberedId("countdown", index)]: FAILSAFE_SECONDS };
    try {
      note(!on, await timed(check, () => device.call("POST", "/state", command)));
      await operator.sleep(HOLD_MS);
      if ((await device.call("GET", "/state"))[id] !== !on)
        findings.problems.push(`${id} was not ${onOrOff(!on)} a second after the command`);
    } finally {
      // Also if no answer came: the device may have acted all the same.
      const back = await putBack(check, relay, findings);
      if (back) note(on, back.ms);
    }
  },
};
