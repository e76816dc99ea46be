import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer, request } from "node:http";
import { test } from "node:test";
import { IMAGE } from "../../../modules/firmware.js";
import { ONLINE_MS, startRig } from "../support/rig.js";
import { onceWhen, REAL_MAC, runCheck } from "./checking.js";
import { changesSentTo, expose } from "./support.js";

const inLoad = (line) => line === "GET /";
const RULE = { id: "evening", when: { type: "time", at: "18:00" }, then: [{ type: "tone" }] };

/** It is on, and has a total, a rule and some history. */
function plugInUse(options) {
  const rig = startRig(options);
  rig.set({ relay: true, set_energy: 12.5 });
  rig.ok("POST", "/rules", RULE);
  rig.advance(180_000);
  return rig;
}

/** Does `harm` to a device that has just restarted, before the check sees it. */
function afterRestart(rig, harm) {
  return onceWhen(() => rig.device.boots > 1, harm);
}

/** `meddle(method, path, body)` may return "drop" to lose the answer, "block" to lose the request, or a text to answer. */
async function proxyTo(t, rig, meddle) {
  const [host, port] = (await expose(t, rig)).split(":");
  const server = createServer(async (incoming, outgoing) => {
    const { method, url: path, headers } = incoming;
    const body = Buffer.concat(await incoming.toArray());
    const fate = meddle(method, path, body.toString());
    if (fate === "block") return outgoing.destroy();
    if (fate && fate !== "drop") return outgoing.end(fate);
    request({ host, port, method, path, headers, agent: false })
      .on("error", () => outgoing.destroy())
      .on("upgrade", (_answer, socket) => (socket.destroy(), outgoing.writeHead(503).end()))
      .on("response", (answer) =>
        fate ? outgoing.destroy() : answer.pipe(outgoing.writeHead(answer.statusCode)),
      )
      .end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close());
  return `127.0.0.1:${server.address().port}`;
}

test("memory that the load takes and keeps is a leak; memory that comes back late is none", async (t) => {
  for (const [heldMs, expected] of [
    [600_000, { Memory: "10,000 bytes did not come back" }],
    [15_000, {}],
  ]) {
    const rig = startRig({ mac: REAL_MAC });
    const onRequest = onceWhen(inLoad, () => {
      rig.device.freeMemory -= 10_000;
      rig.device.clock.set(() => (rig.device.freeMemory += 10_000), heldMs);
    });
    assert.deepEqual((await runCheck(t, rig, { onRequest })).failed, expected);
  }
});

test("too little memory and slow answers fail, each in its step", async (t) => {
  const rig = startRig();
  rig.device.freeMemory = 30_000;
  rig.advance(10_000);
  const { error, failed, report } = await runCheck(t, rig, {
    yes: true,
    restart: false,
    onRequest: (_line, run) => (run.lag += run.step === "Reaction time" ? 0 : 1500),
  });
  assert.deepEqual(Object.keys(failed), ["Reaction time", "Memory", "Switching"]);
  assert.match(report, /median 1,500 ms[^]*30,000 bytes free[^]*relay on in 1,500 ms/);
  assert.match(error.message, /failed the check: Reaction time, Memory, Switching/);
  assert.equal(rig.relay.closed, false);
});

test("after a crash under load nothing is switched", async (t) => {
  const rig = startRig();
  const onRequest = onceWhen(inLoad, () => (rig.device.crash("a bug"), rig.advance(ONLINE_MS)));
  const { failed, skipped } = await runCheck(t, rig, { yes: true, onRequest });
  assert.match(failed["Sockets under load"], /restarted under load \(crash: Error\)/);
  assert.match(skipped.Switching, /restarted by itself/);
  assert.deepEqual(changesSentTo(rig), []);
});

test("a restart under load shows even if the uptime and its reason are as before", async (t) => {
  const rig = startRig();
  const { failed } = await runCheck(t, rig, { onRequest: onceWhen(inLoad, () => rig.powerCut()) });
  assert.match(failed["Sockets under load"], /restarted under load \(power-on\)/);
});

test("a page that comes damaged, and connections that are dropped, fail the load", async (t) => {
  for (const [fate, why] of [
    ["other bytes", /came damaged/],
    ["block", /did not answer/],
  ]) {
    const rig = startRig();
    let pages = 0;
    const host = await proxyTo(t, rig, (_method, path) => path === "/" && ++pages === 3 && fate);
    assert.match((await runCheck(t, rig, { host })).failed["Sockets under load"], why);
  }
});

test("each kind of stored data that a restart changes is named", async (t) => {
  const rig = plugInUse({ settings: { mqtt: { url: "broker.test", password: "secret" } } });
  const onRequest = afterRestart(rig, () => {
    rig.set({ set_energy: 12 });
    rig.configure({ protection: { maxPower: 900 }, mqtt: { password: null } });
    rig.ok("PATCH", "/rules?id=evening", { enabled: false });
    rig.device.storage.openFlash("history").eraseBlock(0);
  });
  const { failed } = await runCheck(t, rig, { yes: true, switch: false, onRequest });
  assert.match(
    failed["Stored data"],
    /energy fell by 0.5; settings changed: protection.maxPower, mqtt.password; the rules changed.*3 of 3 rows/,
  );
});

test("another profile after the restart is a failure", async (t) => {
  const rig = startRig();
  const onRequest = afterRestart(rig, () => {
    rig.ok("PUT", "/profile", { ...rig.ok("GET", "/profile"), id: "other" });
    rig.advance(2 * ONLINE_MS);
  });
  const { failed } = await runCheck(t, rig, { yes: true, switch: false, onRequest });
  assert.match(failed["Stored data"], /the profile changed/);
  assert.match(failed.Restart, /restarted 2 times/);
});

test("a relay that the restart moves fails it, and is put back", async (t) => {
  const rig = plugInUse();
  const onRequest = afterRestart(rig, () => rig.powerCut());
  const { failed, report } = await runCheck(t, rig, { yes: true, switch: false, onRequest });
  assert.match(failed.Restart, /not clean \(power-on\).*relay went off \(by power-on\)/);
  assert.match(report, /relay was put back/);
  assert.equal(rig.relay.closed, true);
});

test("without consent, a relay that has moved is only reported", async (t) => {
  const rig = plugInUse();
  const { failed } = await runCheck(t, rig, { onRequest: onceWhen(inLoad, () => rig.powerCut()) });
  assert.match(failed["Left as found"], /relay went off/);
  assert.deepEqual(changesSentTo(rig), []);
});

test("a countdown that ends during the check is no fault, and is not undone", async (t) => {
  const rig = startRig();
  rig.set({ countdown: 8 });
  const onRequest = onceWhen(inLoad, () => rig.advance(8000));
  const { error, report } = await runCheck(t, rig, { yes: true, onRequest });
  assert.deepEqual([error, changesSentTo(rig), rig.relay.closed], [undefined, [], false]);
  assert.match(report, /relay went off \(by countdown\)/);
});

test("a countdown that is set after the question still stops both steps", async (t) => {
  const rig = plugInUse();
  const onRequest = onceWhen(inLoad, () => rig.set({ countdown: 600 }));
  const { skipped } = await runCheck(t, rig, { yes: true, onRequest });
  for (const step of ["Switching", "Restart"]) assert.match(skipped[step], /countdown/);
  assert.deepEqual(changesSentTo(rig), []);
});

test("a device that does not come back, or does not restart, fails, and has its report", async (t) => {
  const rig = startRig();
  const onRequest = onceWhen(
    (_line, { posts }) => posts > 0,
    () => rig.device.clock.set(() => (rig.device.wifi.up = false), 500),
  );
  const { failed, skipped } = await runCheck(t, rig, { yes: true, switch: false, onRequest });
  assert.deepEqual(failed, { Restart: "it did not come back in 45 s" });
  assert.match(skipped["Left as found"], /out of reach/);

  const deaf = startRig();
  const host = await proxyTo(t, deaf, (method) => method === "POST" && "{}");
  assert.deepEqual((await runCheck(t, deaf, { yes: true, host })).failed, {
    Switching:
      "relay was not on a second after the command; relay could not be switched off again: see to that yourself",
    Restart: "it did not restart in 45 s",
  });
});

for (const crashes of [5, 8])
  test(`safe mode after ${crashes} crashes fails, and is not ended`, async (t) => {
    const rig = startRig();
    for (let left = crashes; left > 0; left--) {
      rig.device.crash("a bug");
      rig.advance(ONLINE_MS);
    }
    const { failed } = await runCheck(t, rig, { yes: true });
    assert.deepEqual(failed, { Status: "it is in safe mode; it last started after a crash: Error" });
    assert.deepEqual(changesSentTo(rig), []);
  });

test("a silent meter fails the status, and the other steps still run", async (t) => {
  const rig = startRig();
  rig.board.meter.silent = true;
  rig.advance(5000);
  const { failed, skipped } = await runCheck(t, rig, { yes: true });
  assert.deepEqual([failed, skipped], [{ Status: 'it has the fault "meter"' }, {}]);
});

test("Ctrl-C while the relay is switched puts it back, and writes the report", async (t) => {
  const rig = plugInUse();
  const onRequest = (_line, { posts, stopper }) => posts > 0 && stopper.abort();
  const { error, skipped } = await runCheck(t, rig, { yes: true, onRequest });
  assert.match(error.message, /stopped/);
  assert.match(skipped.Restart, /stopped/);
  assert.deepEqual([rig.relay.closed, rig.relay.moves, rig.device.boots], [true, 3, 1]);
});

test("a command whose answer is lost is undone all the same", async (t) => {
  const rig = plugInUse();
  const fates = ["drop", "block", "block"];
  const host = await proxyTo(t, rig, (method) => method === "POST" && fates.shift());
  const { failed } = await runCheck(t, rig, { yes: true, host });
  assert.deepEqual(failed, { Switching: "it did not answer" });
  assert.deepEqual([rig.relay.closed, rig.relay.moves, rig.device.boots], [true, 3, 1]);
});

test("a relay that was switched on goes off by itself if the network is lost", async (t) => {
  const rig = startRig();
  const host = await proxyTo(t, rig, () => rig.relay.moves > 0 && "block");
  const { failed } = await runCheck(t, rig, { yes: true, host });
  assert.match(failed.Switching, /could not be switched off again/);
  assert.deepEqual([rig.relay.closed, rig.relay.moves], [false, 2]);
});

test("a trip while the relay is off is not cleared by switching it on again", async (t) => {
  const rig = startRig({
    profile: { ...IMAGE.catalog.resolve("plug-bl0940"), id: "two", relays: [{ pin: 32 }, { pin: 33 }] },
  });
  rig.set({ relay: true, relay2: true });
  const onRequest = onceWhen(
    () => !rig.relay.closed,
    () => (rig.load({ voltage: 300 }), rig.advance(6000), rig.load({}), rig.advance(3000)),
  );
  const { failed } = await runCheck(t, rig, { yes: true, onRequest });
  assert.match(failed.Switching, /left off, as the protection has tripped/);
  assert.deepEqual([rig.state().protection, rig.relay.closed], ["overvoltage", false]);
});
