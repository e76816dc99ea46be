/** What browsers do to a device, all at once. It stays within what the device says it takes. */
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { connect } from "node:net";
import { LIMITS } from "../../modules/core/http/limits.js";
import { poll } from "../remote/operator.js";
import { Declined, type Wattlet } from "../remote/wattlet.js";
import { loadHazard } from "./hazards.js";
import { settledMemory } from "./memory.js";
import { restartsBetween, Unexpected } from "./snapshot.js";
import { RETURN_MS, STOPPED, timed, waitFor, type Check, type Findings, type Step } from "./step.js";
import { amount, errorWords, resetWord } from "./words.js";

const RELOADS = 50;
const CUT_EVERY = 5;
/** This leaves two connections for whoever else uses the device. */
const AT_ONCE = LIMITS.connections - 2;
const SILENT_CLIENTS = LIMITS.connections + 2;
const WEB_SOCKETS = LIMITS.webSockets + 2;
const BUDGET_MS = 15_000;
const SLOWEST_MS = 5000;
/** For the device to notice that a client has gone. */
const RELEASE_MS = 2000;

async function loadPage(device: Wattlet, cut = false): Promise<Buffer> {
  const answer = await device.send({
    path: "/",
    stream: cut ? { quietMs: 0, counts: () => false } : undefined,
  });
  if (answer.status !== 200) throw new Declined(device.address, answer);
  return answer.body;
}

async function reload(check: Check, { figures, problems }: Findings): Promise<void> {
  const { device, operator, stop } = check;
  const page = await loadPage(device);
  const start = operator.now();
  const errors: unknown[] = [];
  let begun = 0;
  let slowest = 0;
  async function browse(): Promise<void> {
    while (begun < RELOADS && errors.length === 0 && !stop.aborted && operator.now() - start < BUDGET_MS) {
      const cut = ++begun % CUT_EVERY === 0;
      const body = await loadPage(device, cut);
      if (cut) continue;
      if (!body.equals(page)) throw new Unexpected("the web app came damaged");
      const ms = await timed(check, () => device.call("GET", "/state"));
      slowest = Math.max(slowest, ms);
    }
  }
  await Promise.all(Array.from({ length: AT_ONCE }, () => browse().catch((error) => errors.push(error))));
  figures.push(
    `${begun} loads of the web app (${amount(page.length, "bytes")}) in ${amount(operator.now() - start, "ms")}, ` +
      `${AT_ONCE} at once, ${Math.floor(begun / CUT_EVERY)} cut short`,
    `slowest state meanwhile ${amount(slowest, "ms")}`,
  );
  if (errors.length > 0) throw errors[0];
  if (slowest > SLOWEST_MS) problems.push("it answers too slowly under load");
}

/** Each begins a request and says no more. The device must push them out for one that has something to ask. */
async function crowd(check: Check, { figures, problems }: Findings): Promise<void> {
  const { ip, port } = check.device.address;
  const sockets = Array.from({ length: SILENT_CLIENTS }, () => connect(port, ip).on("error", () => {}));
  try {
    for (const socket of sockets) socket.resume().write("GET /state HTTP/1.1\r\n");
    const signal = AbortSignal.timeout(SLOWEST_MS);
    await Promise.allSettled(sockets.map((socket) => once(socket, "connect", { signal })));
    const ms = await timed(check, () => check.device.call("GET", "/state"));
    figures.push(`${amount(ms, "ms")} beside ${SILENT_CLIENTS} stalled connections`);
    if (ms > SLOWEST_MS) problems.push("stalled connections hold it up");
  } finally {
    for (const socket of sockets) socket.destroy();
  }
}

/** More than it has places for, so one that is not given back shows. */
async function dropWebSockets({ device, operator }: Check, { figures, problems }: Findings): Promise<void> {
  async function openAndDrop(): Promise<boolean> {
    const headers = {
      Connection: "Upgrade",
      Upgrade: "websocket",
      "Sec-WebSocket-Version": "13",
      "Sec-WebSocket-Key": randomBytes(16).toString("base64"),
    };
    const answer = await device.send({ path: "/ws", headers });
    if (answer.status !== 101 && answer.status !== 503) throw new Declined(device.address, answer);
    return answer.status === 101;
  }
  let opened = 0;
  while (opened < WEB_SOCKETS && (await poll(operator, RELEASE_MS, openAndDrop))) opened++;
  figures.push(
    opened > 0 ? `${opened} WebSockets opened and dropped` : "no WebSocket tried, as others hold all",
  );
  if (opened > 0 && opened < WEB_SOCKETS) problems.push("a WebSocket that is dropped keeps its place");
}

export const LOAD: Step = {
  name: "Sockets under load",
  expected: `every answer whole, the state within ${amount(SLOWEST_MS, "ms")}, and no restart`,
  async run(check, findings) {
    const { first, stop } = check;
    const hazard = loadHazard(first);
    if (hazard) return hazard;
    check.freeBefore = await settledMemory(check);
    try {
      for (const part of [reload, crowd, dropWebSockets]) if (!stop.aborted) await part(check, findings);
    } catch (error) {
      check.unsteady = true;
      findings.problems.push(`under load, ${errorWords(error)}`);
    }
    const after = await waitFor(check, RETURN_MS);
    if (!after) throw new Unexpected(`it did not come back in ${RETURN_MS / 1000} s`);
    if (restartsBetween(first, after) > 0)
      throw new Unexpected(`it restarted under load (${resetWord(after.state.reset_reason)})`);
    if (stop.aborted) return STOPPED;
    check.loadedAt = Number(after.state.uptime);
  },
};
