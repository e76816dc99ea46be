/** The docs' `npm start` lines. A simulator cannot be stopped, and loading one is slow, so all share one process. */
import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { parseBrokerUrl } from "../../../modules/links/shared/broker-url.js";
import { readProfile } from "../../../tools/user-files.js";
import { ROOT } from "../support/common.js";
import { parseOnly } from "./cli.js";
import { checkFileName, checkHost } from "./stage.js";

const FREE_PORTS = ["--port", "0", "--bench-port", "0", "--broker-port", "0"];
const FREE_PEER_PORTS = ["--peer-ota-port", "0", "--peer-api-port", "0"];

let child;
let exited;

async function launch(words, cwd) {
  child ??= fork(join(import.meta.dirname, "sim-host.ts"), {
    execArgv: ["--import", join(ROOT, "host-test/node/register.js")],
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  exited ??= once(child, "exit");
  child.send({ words: [...words, ...FREE_PORTS], cwd });
  const [answer] = await Promise.race([once(child, "message"), exited]);
  assert.match(String(answer), /^ready /, String(answer));
  return Object.fromEntries(answer.split(" ").map((pair) => pair.split("=")));
}

export async function startSim(stage, { words }) {
  const { flags } = parseOnly("sim", words);
  if (flags.data) checkFileName(flags.data);
  const replaced = flags.peer ? [...FREE_PEER_PORTS] : [];
  if (flags.mqtt) {
    checkHost(parseBrokerUrl(flags.mqtt, "--mqtt").host);
    replaced.push("--mqtt", (await launch([], stage.folder)).mqtt);
  }
  const { device, bench } = await launch([...words, ...replaced], stage.folder);
  const get = (url) => fetch(url, { headers: { connection: "close" } });
  assert.equal((await get(`${bench}/bench`)).status, 200);
  if (flags.peer) return assert.ok((await get(device)).status < 500);
  const info = await (await get(`${device}/info`)).json();
  assert.deepEqual(info.faults, []);
  if (flags.profile) assert.equal(info.profile.id, readProfile(flags.profile).id);
}

export function stopSims() {
  child?.kill();
}
