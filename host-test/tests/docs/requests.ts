/** The docs' curl and mosquitto lines, and their JSON samples, against a virtual device. */
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { RIG_ID, RIG_TOPIC, startRig } from "../support/rig.js";
import { flagTable, splitFlags } from "./shell.js";
import { BENCH_PORT, checkFileName, checkHost, profileFor } from "./stage.js";

const CURL_FLAGS = flagTable(
  "-d --data --data-binary --json -X -H -o -u --retry",
  "-s -S -sS -f --fail --digest --retry-connrefused",
);
const MOSQUITTO_FLAGS = flagTable("-h -p -u -P -t -m -f -q -C -W", "-r -v -n");
/** What the reader types when curl asks. */
const PASSWORD = "secret";

export async function runProgram(program, words, cwd) {
  try {
    return (await promisify(execFile)(program, words, { cwd })).stdout;
  } catch ({ message, stdout, stderr }) {
    assert.fail(`${stderr}${stdout}` || message);
  }
}

function assertMeaningful(answer, isQuestion) {
  if (!/^[[{]/.test(answer)) return assert.ok(answer.trim().includes("\n"), `the answer is only "${answer}"`);
  const value = JSON.parse(answer);
  assert.ok(!isQuestion || Object.keys(value).length > 0, "the answer is empty");
}

export async function curl(stage, { words, output }, step) {
  const { flags, operands } = splitFlags(words, CURL_FLAGS);
  assert.equal(operands.length, 1, "curl needs one URL");
  const [, host, port, path] = /^(?:http:\/\/)?([^/:]*)(?::(\d+))?(.*)$/s.exec(operands[0]);
  checkHost(host);
  assert.match(path, /^(\/|$)/, `${operands[0]} cannot be mapped to a virtual device`);
  const valueOf = (...names) => flags.find(([flag]) => names.includes(flag))?.[1];
  const body = valueOf("-d", "--data", "--data-binary", "--json");
  for (const file of [valueOf("-o"), output, /^@(.*)/.exec(body)?.[1]]) if (file) checkFileName(file);

  const [user, password = user && PASSWORD] = valueOf("-u")?.split(":") ?? [];
  const { rig, address, bench } = await stage.device({ profile: profileFor(step), password });
  const folderAddress = /http:\/\/(192\.168\.[\d.]+:\d+)/.exec(body)?.[1];
  if (folderAddress) stage.serveBuild(rig, folderAddress);
  // With no password, the reader presses the button to allow an upload.
  if (path.startsWith("/update") && !password) {
    rig.press(100);
    rig.advance(500);
  }
  const given = flags.flatMap((flag) => (flag[0] === "-u" ? ["-u", `${user}:${password}`] : flag));
  const url = `http://${Number(port) === BENCH_PORT ? bench : address}${path}`;
  // With neither the user's .curlrc nor a proxy.
  const own = ["-q", "--noproxy", "*", "-sS", "--write-out", "\n%{http_code}"];
  const printed = await runProgram("curl", [...own, ...given, url], stage.folder);
  const [, shown, status] = /^(.*)\n(\d+)$/s.exec(printed);
  const answer = valueOf("-o") ? readFileSync(join(stage.folder, valueOf("-o")), "utf8") : shown;
  assert.equal(status, "200", `status ${status}: ${answer}`);
  assertMeaningful(answer, body === undefined && !valueOf("-X"));
  if (output) writeFileSync(join(stage.folder, output), answer);
  stage.settle(rig);
  if (!password) assert.equal(rig.state().update?.error ?? null, null);
}

/** Mosquitto's clients need not be installed: the line's topic and message go through the rig's broker. */
async function mqttLine(stage, words, step) {
  const flags = Object.fromEntries(splitFlags(words, MOSQUITTO_FLAGS).flags);
  checkHost(flags["-h"] ?? "localhost");
  const { rig } = await stage.device({ profile: profileFor(step) });
  return { flags, rig, topic: flags["-t"].replace(/wattlet-[\da-f]{12}\b/, RIG_ID) };
}

export async function mosquittoPub(stage, { words }, step) {
  const { flags, rig, topic } = await mqttLine(stage, words, step);
  assert.match(topic, new RegExp(`^${RIG_TOPIC}/[^/]+/set$`), `the device does not listen to ${flags["-t"]}`);
  const payload = flags["-f"] ? readFileSync(join(stage.folder, flags["-f"]), "utf8") : (flags["-m"] ?? "");
  rig.log.length = 0;
  rig.broker.send(topic, payload);
  rig.advance(1000);
  const refusals = rig.log.filter((line) => /^[WE] /.test(line));
  assert.equal(refusals.join("; "), "", `the device logged: ${refusals.join("; ")}`);
}

export async function mosquittoSub(stage, { words }, step) {
  const { flags, rig, topic } = await mqttLine(stage, words, step);
  const filter = new RegExp(`^${topic.replaceAll("+", "[^/]+").replace("#", ".*")}$`);
  assert.ok(
    rig.broker.published.some((message) => filter.test(message.topic)),
    `nothing comes on ${flags["-t"]}`,
  );
}

const SAMPLES = {
  rule: (rule) => ["POST", "/rules", rule],
  action: (action) => ["POST", "/rules", { when: { type: "boot" }, then: [action] }],
  settings: (settings) => ["PATCH", "/settings", settings],
};

function tryProfile(stage, profile) {
  const rig = startRig({ profile: { chip: profile.chip } });
  rig.ok("PUT", "/profile", profile);
  stage.settle(rig);
  assert.deepEqual(rig.ok("GET", "/info").faults, []);
}

export async function sendSample(stage, step) {
  // A sample may be one key of a larger object.
  const value = JSON.parse(step.text.startsWith('"') ? `{${step.text}}` : step.text);
  if (step.what === "profile") return tryProfile(stage, value);
  const [method, path, body = value] = SAMPLES[step.what]?.(value) ?? step.what.split(" ");
  assert.match(`${method} ${path}`, /^[A-Z]+ \//, `the test of the docs cannot try "${step.what}"`);
  const { rig, address, bench } = await stage.device({ profile: profileFor(step) });
  const url = `http://${path.startsWith("/bench") ? bench : address}${path}`;
  const response = await fetch(url, { method, headers: { connection: "close" }, body: JSON.stringify(body) });
  assert.equal(response.status, 200, await response.text());
  stage.settle(rig);
}
