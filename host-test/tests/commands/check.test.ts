import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { IMAGE } from "../../../modules/firmware.js";
import { check } from "../../../tools/check/command.js";
import { chooseRelay, restartHazard } from "../../../tools/check/hazards.js";
import { reserveReport } from "../../../tools/check/report.js";
import { takeSnapshot } from "../../../tools/check/snapshot.js";
import { parseHost, resolveHost } from "../../../tools/remote/address.js";
import { Wattlet } from "../../../tools/remote/wattlet.js";
import { scratchFolder } from "../support/common.js";
import { reservePort } from "../support/ports.js";
import { CLI, startDevice } from "../support/device.js";
import { RIG_ID, startRig } from "../support/rig.js";
import { handOver, IMAGE as FIRMWARE, install, readyRig } from "../support/update.js";
import { movesOf, REAL_MAC, runCheck } from "./checking.js";
import { changesSentTo, expose, operatorOf } from "./support.js";

const password = "pässword 1";
const SWITCHED = ["plug-bl0940", "relays-16", "probe"];

for (const [index, profile] of IMAGE.catalog.genericIds.entries())
  test(`${profile} passes, and only a plain relay is switched`, async (t) => {
    const rig = startRig({ profile, layout: index % 2 ? "twin" : "recovery" });
    rig.advance(70_000);
    const moves = movesOf(rig);
    const { error, report, skipped } = await runCheck(t, rig, { yes: true });
    assert.equal(error, undefined, report);
    assert.deepEqual(Object.keys(skipped), SWITCHED.includes(profile) ? [] : ["Switching"]);
    if (SWITCHED.includes(profile)) moves[0] += 2;
    assert.deepEqual([movesOf(rig), rig.device.boots], [moves, 2]);
    assert.match(report, /virtual device[^]*fixed figure, not a measurement/);
  });

test("a plug in use, with a password, is told what will happen, and left as it was", async (t) => {
  const rig = startRig({ mac: REAL_MAC, settings: { names: { relay: "Kettle" } } });
  rig.set({ relay: true });
  rig.load({ current: 2 });
  rig.configure({ auth: { password } });
  rig.advance(180_000);
  const { error, report, text, skipped } = await runCheck(t, rig, { password, answers: [" Yes"] });
  assert.deepEqual([error, skipped, rig.relay.closed, rig.relay.moves], [undefined, {}, true, 3]);
  assert.match(text, /"Kettle", off for a second[^]*460 W[^]*power-on state switches relay[^]*\[y\/N\]/);
  assert.match(report, /rows of history: 3/);
  assert.doesNotMatch(report, /virtual device/);
});

for (const [how, options, why] of [
  ["no terminal", {}, /no terminal.*--yes/],
  ["the answer no", { answers: ["n"] }, /you said no/],
  ["both flags against it", { yes: true, switch: false, restart: false }, /--no-/],
])
  test(`with ${how}, nothing is changed, and the report says why`, async (t) => {
    const rig = startRig();
    const { error, skipped } = await runCheck(t, rig, options);
    assert.deepEqual([error, changesSentTo(rig)], [undefined, []]);
    assert.deepEqual(Object.keys(skipped), ["Switching", "Restart", "Stored data"]);
    assert.match(skipped.Switching, why);
    assert.match(skipped.Restart, why);
  });

const rule =
  (when, then = [{ type: "set", entity: "relay", value: "off" }], enabled = true) =>
  (rig) =>
    rig.ok("POST", "/rules", { when, then, enabled });
const set = (values) => (rig) => rig.set(values);
const configure = (patch) => (rig) => rig.configure(patch);
const TWO = { relays: [{ pin: 25 }, { pin: 26 }] };
const WEBHOOK = [{ type: "http", url: "http://hub.test/hook" }];
const LATER_OFF = [
  { type: "delay", seconds: 60 },
  { type: "set", entity: "relay", value: "off" },
];

function trip(rig) {
  rig.configure({ protection: { maxPower: 100 } });
  rig.load({ current: 5 });
  rig.set({ relay: true });
  rig.advance(6000);
}

test("what could not be put back is left out, with the reason", async (t) => {
  const free = /^relay$/;
  const none = /^$/;
  for (const [profile, prepare, relay, restart] of [
    [undefined, set({ countdown: 600 }), /countdown/, /countdown/],
    [undefined, set({ auto_off: 600, relay: true }), /auto-off/, /auto-off/],
    [undefined, set({ auto_off: 600 }), free, none],
    ["relays-16", set({ countdown: 600 }), /^relay2$/, /countdown/],
    [{ ...TWO, interlock: [[1, 2]] }, set({ relay2: true }), /interlocked/, none],
    [undefined, trip, /tripped/, /tripped/],
    [undefined, configure({ cheapest: { minutes: 60 } }), /cheapest/, /cheapest/],
    [undefined, configure({ time: { server: "" } }), free, /lose the date/],
    [undefined, rule({ type: "change", entity: "relay" }, WEBHOOK), /rule 1 .* react/, none],
    [TWO, rule({ type: "change", entity: "relay" }), /^relay2$/, none],
    [undefined, rule({ type: "threshold", entity: "power", below: 5 }), /react/, /at the start/],
    [undefined, rule({ type: "boot" }), free, /at the start/],
    [undefined, rule({ type: "boot" }, undefined, false), free, none],
    [undefined, rule({ type: "link", link: "mqtt", state: "up" }), free, /at the start/],
    [undefined, rule({ type: "interval", seconds: 600 }), /about to/, /timing/],
    [undefined, rule({ type: "button" }, LATER_OFF), /about to/, none],
    [undefined, rule({ type: "time", at: "12:02" }), /about to/, /due/],
    [undefined, rule({ type: "time", at: "18:00" }), free, none],
    ["thermostat", set({ climate: { mode: "heat" } }), /thermostat/, /thermostat is on/],
    ["cover", set({ cover: "open" }), /cover/, /moving/],
    ["gate", (rig) => (rig.set({ cover: "open" }), rig.advance(30_000)), /gate/, /not closed/],
    ["fan-maxxfan", set({ active: true }), /no relay/, /fan is on/],
    ["vacuum-tuya", (rig) => (rig.set({ vacuum: "start" }), rig.advance(2000)), /no relay/, /robot/],
  ]) {
    const rig = startRig({ profile });
    prepare(rig);
    const device = new Wattlet(await resolveHost(parseHost(await expose(t, rig))));
    const now = await takeSnapshot(device, RIG_ID);
    const choice = chooseRelay(now);
    assert.match(choice.id ?? choice, relay);
    assert.match(restartHazard(now) ?? "", restart);
  }
});

test("an update on trial is neither loaded nor restarted, even with --yes", async (t) => {
  const rig = readyRig();
  install(rig, FIRMWARE);
  const { error, skipped } = await runCheck(t, rig, { yes: true });
  for (const step of ["Sockets under load", "Switching", "Restart"]) assert.match(skipped[step], /on trial/);
  assert.deepEqual([error, changesSentTo(rig), rig.state().last_update], [undefined, [], "on trial"]);
});

test("a trip fails the check, and stands", async (t) => {
  const rig = startRig();
  trip(rig);
  const { failed } = await runCheck(t, rig, { yes: true });
  assert.deepEqual(failed, { Status: 'it has the fault "protection"' });
  assert.deepEqual([changesSentTo(rig), rig.state().protection], [[], "overpower"]);
});

test("what cannot be checked is refused with the reason, and leaves no file", async (t) => {
  const folder = scratchFolder(t);
  const other = createServer((_request, response) => response.end("<html>"));
  await once(other.listen(0, "127.0.0.1"), "listening");
  t.after(() => other.close());
  const recovering = readyRig({ layout: "recovery" });
  handOver(recovering);
  const locked = await expose(t, startRig({ settings: { auth: { password } } }));
  for (const [host, flags, message] of [
    [`127.0.0.1:${await reservePort()}`, {}, /does not answer \(nothing listens/],
    [`127.0.0.1:${other.address().port}`, {}, /does not run Wattlet/],
    [await expose(t, recovering), {}, /runs its recovery image/],
    [locked, {}, /has a password/],
    [locked, { password: "wrong" }, /password is wrong/],
    [locked, { password, report: join(folder, "none", "report.md") }, /cannot write the report/],
    [locked, { password, report: folder }, /cannot write the report/],
  ])
    await assert.rejects(
      check(operatorOf([]), host, { report: join(folder, "report.md"), ...flags }),
      message,
    );
  assert.deepEqual(readdirSync(folder), []);
});

test("the default name never takes an earlier report's", (t) => {
  const home = process.cwd();
  process.chdir(scratchFolder(t));
  const names = [reserveReport(), reserveReport(), reserveReport()];
  process.chdir(home);
  assert.equal(new Set(names).size, 3);
});

test("as a command with no terminal, it checks the simulator and moves nothing", async (t) => {
  const cwd = scratchFolder(t);
  const device = await startDevice(t);
  const { stdout } = await new Promise((done) =>
    execFile(process.execPath, [CLI, "check", `${device.url}/`], { cwd }, (_error, stdout) =>
      done({ stdout }),
    ),
  );
  const [file] = readdirSync(cwd);
  assert.ok(stdout.endsWith(`The report is in ${file}\n`), stdout);
  assert.match(readFileSync(join(cwd, file), "utf8"), /Switching: skipped\n\n- Why: there is no terminal/);
  assert.match(stdout, /loads of the web app[^]*6 WebSockets[^]*Left as found: passed/);
  const { relayMoves, boots } = await device.truth();
  assert.deepEqual([relayMoves, boots], [0, 1]);
});
