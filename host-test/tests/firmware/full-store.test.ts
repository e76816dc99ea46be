import assert from "node:assert/strict";
import { test } from "node:test";
import { memoryDisk } from "../support/flash-image.js";
import { assertFull, fillStore } from "../support/full-store.js";
import { startRig } from "../support/rig.js";
import { IMAGE, install, readyRig } from "../support/update.js";

const pem = (length) => `-----BEGIN CERTIFICATE-----MI${"A".repeat(length)}-----END CERTIFICATE-----`;
const LARGE = { mqtt: { url: "broker.test", ca: pem(2902) }, http: { ca: pem(2302) } };

test("the virtual store holds what ESP-IDF's does, also after the process has ended", () => {
  const disk = memoryDisk();
  const store = startRig({ disk }).device.storage.openStore();
  assert.ok(store.freeBytes() > 70_000 && store.freeBytes() < 20 * 126 * 32);
  for (const [length, entries] of [
    [1, 3],
    [33, 4],
    [4001, 129],
  ]) {
    const before = store.freeBytes();
    store.write(`of${length}`, new Uint8Array(length));
    assert.equal(before - store.freeBytes(), 32 * entries);
  }
  const again = startRig({ profile: null, disk: memoryDisk(new Map(disk.files)) }).device.storage.openStore();
  assert.ok(Math.abs(again.freeBytes() - store.freeBytes()) < 500);
  store.write("half", new Uint8Array(40_000));
  assert.throws(() => store.write("half", new Uint8Array(40_000).fill(1)), /NOT_ENOUGH_SPACE/);
});

test("a full store refuses more settings and a profile with the reason, and loses nothing", () => {
  const rig = startRig({ settings: LARGE });
  const before = rig.ok("GET", "/backup");
  fillStore(rig);
  assertFull(rig.call("PATCH", "/settings", { names: { relay: "n".repeat(40) } }));
  assertFull(rig.call("PUT", "/profile", { id: "mine", name: "Mine", relays: [{ pin: 4 }] }));
  assertFull(rig.call("POST", "/restore", before));
  assert.deepEqual(rig.ok("GET", "/backup"), before);
  rig.powerCut();
  assert.deepEqual(rig.ok("GET", "/backup"), before);
});

test("large settings can still be changed, made smaller and reset, which makes room", () => {
  const rig = startRig({ settings: { ...LARGE, relay: { autoOff: 10 } } });
  fillStore(rig);
  rig.configure({ relay: { autoOff: 20 } });
  rig.configure({ http: { ca: null } });
  rig.configure({ names: { relay: "n".repeat(40) } });
  rig.ok("POST", "/reset");
  rig.advance(5000);
  assert.doesNotMatch(Buffer.from(rig.device.storage.openStore().read("settings")).toString(), /CERT/);
});

test("the relay, a countdown, a trip and the count of failed boots are still saved", () => {
  const rig = startRig({ settings: { relay: { powerOn: "last" }, protection: { maxPower: 1000 } } });
  rig.advance(60_000);
  fillStore(rig);
  rig.set({ countdown: 600 });
  rig.advance(200_000);
  rig.powerCut();
  assert.equal(rig.relay.closed, true);
  rig.advance(405_000);
  assert.equal(rig.relay.closed, false);

  rig.set({ relay: true });
  rig.load({ current: 10 });
  rig.advance(30_000);
  rig.powerCut();
  assert.deepEqual([rig.relay.closed, rig.state().protection], [false, "overpower"]);

  for (let count = 0; count < 5; count++) {
    rig.device.crash("no such thing");
    rig.advance(5000);
  }
  assert.equal(rig.ok("GET", "/info").safeModeStep, 1);
  const unsaved = rig.log.flatMap((line) => /(\w+?)\d*: could not be saved/.exec(line)?.[1] ?? []);
  assert.deepEqual(
    unsaved.filter((key) => !["act", "recording", "roster"].includes(key)),
    [],
  );
});

for (const layout of ["twin", "recovery"])
  test(`an update goes through on the ${layout} layout`, () => {
    const rig = readyRig({ layout });
    fillStore(rig);
    assert.equal(install(rig, IMAGE).status, 200);
    rig.advance(70_000);
    assert.deepEqual([rig.state().last_update, rig.relay.moves], ["confirmed", 1]);
  });

test("where something else has used up the reserve, a write is refused before it can cost the old copy", () => {
  const rig = startRig({ settings: { ...LARGE, relay: { autoOff: 10 } } });
  const store = rig.device.storage.openStore();
  store.write("other", new Uint8Array(store.freeBytes() - 4000));
  assertFull(rig.call("PATCH", "/settings", { relay: { autoOff: 20 } }));
  rig.powerCut();
  assert.equal(rig.ok("GET", "/settings").relay.autoOff, 10);
});
