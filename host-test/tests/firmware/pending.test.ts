/** What is pending outlasts a power cut, with no wrong click and little wear. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { startRig } from "../support/rig.js";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const NO_DATE = { time: { server: "" } };

function tripped(protection, load, { powerOn = "on", ...settings } = {}) {
  const rig = startRig({ settings: { relay: { powerOn }, protection, ...settings } });
  rig.set({ relay: true });
  rig.load(load);
  rig.advance(6000);
  assert.equal(rig.relay.closed, false);
  return rig;
}

function closedAfter(rig, ...waits) {
  return waits.map((ms) => (rig.advance(ms), rig.relay.closed));
}

test("a planned retry outlasts a power cut, and waits for its cause to go", () => {
  for (const powerOn of ["on", "last"]) {
    const rig = tripped({ minVoltage: 190, retries: 3, retryDelay: 120 }, { voltage: 170 }, { powerOn });
    rig.powerCut();
    assert.deepEqual(closedAfter(rig, 10 * MINUTE), [false]);
    rig.load({});
    assert.deepEqual([closedAfter(rig, 2 * MINUTE), rig.state().protection], [[true], "ok"]);
  }
});

test("a long rest is never cut short, and power cuts do not start it afresh", () => {
  for (const [settings, late] of [
    [{}, MINUTE],
    [NO_DATE, 35 * MINUTE],
  ]) {
    const rig = tripped({ maxCurrent: 5, retries: 1, retryDelay: 7200 }, { current: 8 }, settings);
    rig.load({ current: 1 });
    for (let cut = 0; cut < 3; cut++) {
      rig.advance(35 * MINUTE);
      rig.powerCut();
    }
    assert.deepEqual(closedAfter(rig, 14 * MINUTE, MINUTE + late), [false, true]);
  }
});

test("no retry follows a cut if the user had switched off, or wants off after a cut, or the meter is silent", () => {
  for (const [powerOn, meanwhile] of [
    ["on", (rig) => rig.set({ relay: false })],
    ["on", (rig) => rig.set({ reset_protection: true, power_on: "last" })],
    ["on", (rig) => rig.configure({ protection: { retries: 0 } })],
    ["on", (rig) => (rig.board.meter.silent = true)],
    ["off", () => {}],
  ]) {
    const rig = tripped({ maxCurrent: 5, retries: 3 }, { current: 8 }, { powerOn });
    rig.load({ current: 1 });
    meanwhile(rig);
    rig.powerCut();
    assert.deepEqual(closedAfter(rig, HOUR), [false], String(meanwhile));
  }
});

test("power cuts give neither more retries nor a way round the lock-out", () => {
  const rig = tripped({ maxCurrent: 5, retries: 2, retryDelay: 30 }, { current: 8 });
  for (let cut = 0; cut < 8; cut++) {
    rig.powerCut();
    rig.advance(40_000);
  }
  assert.equal(rig.relay.moves, 6);
  for (let tries = 0; tries < 2; tries++) {
    rig.set({ relay: true });
    rig.advance(5000);
    rig.powerCut();
  }
  assert.match(rig.call("POST", "/state", { relay: true }).body.error, /5 times in a row/);
});

test("auto-off keeps its time through restarts and cuts", () => {
  for (const [settings, interrupt] of [
    [{}, (rig) => rig.powerCut()],
    [{}, (rig) => rig.device.crash("a test")],
    [NO_DATE, (rig) => rig.set({ restart: true })],
  ]) {
    const rig = startRig({ settings: { relay: { autoOff: 300, powerOn: "last" }, ...settings } });
    rig.set({ relay: true });
    rig.advance(200_000);
    interrupt(rig);
    assert.deepEqual(closedAfter(rig, 90_000, 15_000), [true, false], String(interrupt));
  }
});

test("an auto-off that is renewed all day spares the flash, and a cut never brings an old one back", () => {
  const rig = startRig({ settings: { relay: { autoOff: 60, powerOn: "last" } } });
  const before = rig.device.storage.storeWrites;
  for (let count = 0; count < 720; count++) {
    rig.advance(5000);
    rig.set({ relay: true });
  }
  assert.ok(
    rig.device.storage.storeWrites - before < 70,
    `${rig.device.storage.storeWrites - before} writes`,
  );
  rig.powerCut();
  assert.deepEqual(closedAfter(rig, 55_000, 6000), [true, false]);
});
