import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { eventually, ROOT, scratchFolder } from "./support/common.js";
import { CLI, startDevice } from "./support/device.js";
import { connectHomeAssistant } from "./support/home-assistant.js";

const run = (...flags) => spawnSync(process.execPath, [CLI, ...flags], { encoding: "utf8", timeout: 30_000 });

test("--version is the package's", () => {
  assert.equal(run("--version").stdout.trim(), JSON.parse(readFileSync(join(ROOT, "package.json"))).version);
});

test("--data keeps the settings, the profile, the identity and the energy through a kill", async (t) => {
  const data = scratchFolder(t);
  const first = await startDevice(t, "--data", data, "--profile", "rowi2");
  const { dev } = await (await connectHomeAssistant(t, { url: first.mqtt })).discover();
  await first.set({ relay: true, power_on: "last" });
  await first.bench("load", { current: 10 });
  await first.advance(60_000);
  const { energy } = await first.state();
  await first.stop("SIGKILL");

  const second = await startDevice(t, "--data", data);
  const state = await second.state();
  assert.ok(energy > 0.03 && state.energy >= energy && state.relay);
  assert.deepEqual((await (await connectHomeAssistant(t, { url: second.mqtt })).discover()).dev, dev);
  assert.match(await (await fetch(second.benchUrl)).text(), /<title>Wattlet bench/);
});

test("a profile file works as Notepad saves it", async (t) => {
  const file = join(scratchFolder(t), "twin.json");
  const profile = JSON.stringify({ relays: [{ pin: 4 }, { pin: "5" }] }, null, 2).replaceAll("\n", "\r\n");
  writeFileSync(file, `\ufeff${profile}`, "utf16le");
  const device = await startDevice(t, "--profile", file);
  await device.set({ relay2: true });
  await eventually(async () => (await device.truth()).relays.join() === "false,true");
});

test("bad flags are named, with no stack trace", async (t) => {
  const { port } = await startDevice(t);
  for (const [flags, message] of [
    [["--profile", "toaster"], /profile: must be one of .*plug-bl0940/],
    [["--profile", "missing.json"], /cannot read missing.json/],
    [["--port", "eighty"], /--port: must be a whole number/],
    [["--port", String(port)], /is in use; choose another with --port/],
    [["--mqtt", "http://x"], /--mqtt: the scheme/],
  ]) {
    const { status, stderr } = run("sim", ...flags);
    assert.equal(status, 1);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /\n\s+at /);
  }
});

test("a reader that has gone, as `head` does, is no error", async () => {
  const child = spawn(process.execPath, [CLI, "profile", "list"]);
  child.stdout.destroy();
  const [errors, [status]] = await Promise.all([child.stderr.toArray(), once(child, "exit")]);
  assert.deepEqual([errors.join(""), status], ["", 0]);
});
