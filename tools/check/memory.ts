import type { JsonObject } from "../../modules/core/data/json.js";
import { poll } from "../remote/operator.js";
import { isVirtual } from "./snapshot.js";
import { STOPPED, type Check, type Step } from "./step.js";
import { amount } from "./words.js";

/** A TLS handshake needs 57,344 to start. */
const LEAST_BYTES = 60_000;
/** Wi-Fi's buffers come and go, and lwIP keeps a record of each closed connection for a while. */
const SLACK_BYTES = 6000;
/** The device notes its free memory and its uptime together, this often. */
const SAMPLE_SECONDS = 10;
/** Until then it is still starting Bluetooth and its connections. */
const SETTLED_SECONDS = 20;
const TRIES = 3;

/** The state once it has a sample that is later than `uptime`. The virtual device's figure never changes. */
async function sampleAfter({ device, first, operator, stop }: Check, uptime: number): Promise<JsonObject> {
  let state: JsonObject = {};
  await poll(operator, 1000 * (SETTLED_SECONDS + SAMPLE_SECONDS), async () => {
    state = await device.call("GET", "/state");
    return stop.aborted || isVirtual(first.info) || Number(state.uptime) > uptime;
  });
  return state;
}

export async function settledMemory(check: Check): Promise<number> {
  return Number((await sampleAfter(check, SETTLED_SECONDS - 1)).free_memory);
}

export const MEMORY: Step = {
  name: "Memory",
  expected: `${amount(LEAST_BYTES, "bytes")} free or more, and after the load at most ${amount(SLACK_BYTES, "bytes")} less`,
  async run(check, { figures, problems }) {
    const { first, loadedAt, stop } = check;
    const before = check.freeBefore ?? Number(first.state.free_memory);
    if (!(before >= 0)) return "it does not tell its free memory";
    figures.push(`${amount(before, "bytes")} free before the load`);
    if (isVirtual(first.info))
      figures.push("on the virtual device that is a fixed figure, not a measurement");
    if (before < LEAST_BYTES) problems.push("too little memory is free");
    if (loadedAt === undefined) return "a leak is only looked for after a whole load with no restart";
    let after = 0;
    for (
      let tries = 0, uptime = loadedAt;
      tries === 0 || (tries < TRIES && before - after > SLACK_BYTES);
      tries++
    ) {
      const state = await sampleAfter(check, uptime);
      [after, uptime] = [Number(state.free_memory), Number(state.uptime)];
    }
    if (stop.aborted) return STOPPED;
    figures.splice(1, 0, `${amount(after, "bytes")} after it`);
    if (before - after > SLACK_BYTES) problems.push(`${amount(before - after, "bytes")} did not come back`);
  },
};
