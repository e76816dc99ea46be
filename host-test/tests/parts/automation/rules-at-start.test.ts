/** Rules when the device starts, and when its clock cannot be relied on. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { RIG_EPOCH_MS } from "../../../board/rig.js";
import { startRig } from "../../support/rig.js";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const SAY = { type: "mqtt", topic: "said", text: "x" };
const DAYTIME = { type: "time", from: "08:00", to: "17:00" };
const set = (value) => ({ type: "set", entity: "relay", value });
const wait = (seconds) => ({ type: "delay", seconds });

function withRule(rule, settings) {
  const rig = startRig({ settings });
  rig.ok("POST", "/rules", { id: "r", then: [SAY], ...rule });
  rig.advance(5000);
  rig.broker.published = [];
  return Object.assign(rig, { runs: () => rig.sent("said").length });
}

test("a rule of the start waits for the date that its condition needs, and runs once", () => {
  for (const when of [
    { type: "boot" },
    { type: "link", link: "wifi", state: "up" },
    { type: "threshold", entity: "voltage", above: 200 },
  ])
    for (const [condition, runs] of [
      [DAYTIME, 1],
      [{ type: "time", from: "20:00", to: "21:00" }, 0],
    ]) {
      const rig = withRule({ when, if: [condition] });
      rig.device.lan.ntpAnswers = false;
      rig.powerCut();
      rig.advance(10 * MINUTE);
      assert.equal(rig.runs(), 0);
      rig.device.lan.ntpAnswers = true;
      rig.advance(2 * MINUTE);
      rig.ok("POST", "/time", { epochMs: RIG_EPOCH_MS + 8.5 * HOUR });
      rig.advance(MINUTE);
      assert.equal(rig.runs(), runs, when.type);
    }
});

test("what is over by the time that the date is known does not run", () => {
  for (const [when, provoke] of [
    [{ type: "button" }, (rig) => rig.press(80)],
    [{ type: "link", link: "wifi", state: "down" }, (rig) => (rig.device.wifi.up = false)],
    [{ type: "threshold", entity: "voltage", above: 240 }, (rig) => rig.load({ voltage: 250 })],
  ]) {
    const rig = withRule({ when, if: [DAYTIME] }, { time: { server: "" } });
    provoke(rig);
    rig.advance(MINUTE);
    rig.device.wifi.up = true;
    rig.load({});
    rig.advance(2 * MINUTE);
    rig.ok("POST", "/time", { epochMs: RIG_EPOCH_MS });
    rig.advance(MINUTE);
    assert.equal(rig.runs(), 0, when.type);
  }
});

test("a boot rule waits for the first reading and for the network, and does not go by one false answer from NTP", () => {
  for (const condition of [
    { type: "state", entity: "voltage", above: 200 },
    { type: "link", link: "mqtt", state: "up" },
    DAYTIME,
  ]) {
    const rig = withRule({ when: { type: "boot" }, if: [condition] });
    let lies = 1;
    Object.defineProperty(rig.device.lan, "epochMs", {
      get: () => RIG_EPOCH_MS + (lies-- > 0 ? 10 * HOUR : 0),
    });
    rig.powerCut();
    rig.advance(2 * MINUTE);
    assert.equal(rig.runs(), 1, condition.type);
  }
});

test("a time runs once, though the clock was wrong before it, over it or after it", () => {
  for (const [minute, error] of [
    [5, HOUR],
    [5, -HOUR],
    [29.5, 3000 * 24 * HOUR],
    [29.5, 3001 * HOUR],
    [31, -10 * MINUTE],
    [31, -3000 * HOUR],
  ]) {
    const rig = withRule({ when: { type: "time", at: "12:30" } }, { time: { server: "" } });
    const tell = (off) => rig.ok("POST", "/time", { epochMs: RIG_EPOCH_MS + rig.device.clock.now + off });
    tell(0);
    rig.advance(minute * MINUTE - rig.device.clock.now);
    tell(error);
    rig.advance(MINUTE);
    tell(0);
    rig.advance(2 * HOUR);
    assert.equal(rig.runs(), 1, `${error} ms off at 12:${minute}`);
  }
});

function running(then) {
  const rig = withRule({ when: { type: "button", press: "double" }, then }, { relay: { powerOn: "last" } });
  for (let count = 0; count < 2; count++) {
    rig.press(80);
    rig.advance(120);
  }
  rig.advance(5 * MINUTE);
  return rig;
}

test("a delay outlasts a power cut and ends on time, once", () => {
  const rig = running([set("on"), wait(600), set("off"), SAY]);
  rig.powerCut();
  rig.advance(4.8 * MINUTE);
  assert.equal(rig.relay.closed, true);
  rig.advance(0.3 * MINUTE);
  assert.equal(rig.relay.closed, false);
  rig.powerCut();
  rig.advance(HOUR);
  assert.equal(rig.runs(), 1);
});

test("after a cut a run does not toggle, and one of a rule that was changed does not go on", () => {
  const toggling = running([set("toggle"), wait(600), set("toggle")]);
  toggling.set({ power_on: "off" });
  const changed = running([wait(600), set("on")]);
  changed.ok("POST", "/rules", { id: "r", when: { type: "button" }, then: [wait(600), set("on"), SAY] });
  for (const rig of [toggling, changed]) {
    rig.powerCut();
    rig.advance(HOUR);
    assert.equal(rig.relay.closed, false);
  }
});

test("a rule that waits every few seconds spares the flash", () => {
  const rig = withRule({ when: { type: "interval", seconds: 5 }, then: [wait(2), SAY] });
  const before = rig.device.storage.storeWrites;
  rig.advance(2 * HOUR);
  assert.ok(rig.device.storage.storeWrites - before < 100);
});
