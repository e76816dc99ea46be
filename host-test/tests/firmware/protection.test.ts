import assert from "node:assert/strict";
import { test } from "node:test";
import { RIG_EPOCH_MS } from "../../board/rig.js";
import { startRig } from "../support/rig.js";

const METER = { chip: "bl0940", rx: 18, tx: 19 };
const guarded = (protection, profile) =>
  startRig({ profile, settings: { protection, relay: { powerOn: "on" } } });
const alarms = (rig) => rig.sent("/alarm").map((text) => JSON.parse(text));
const overload = (rig, ms = 4000) => (rig.load({ current: 10 }), rig.advance(ms));

test("with no network, each limit opens the relay on the first reading past the hold time", () => {
  for (const [cause, protection, provoke] of [
    ["overpower", { maxPower: 1000 }, (rig) => rig.load({ current: 4.4 })],
    ["overcurrent", { maxCurrent: 5 }, (rig) => rig.load({ current: 5.1, powerFactor: 0.1 })],
    ["overvoltage", { maxVoltage: 250 }, (rig) => rig.load({ voltage: 251 })],
    ["undervoltage", { minVoltage: 200 }, (rig) => rig.load({ voltage: 199 })],
    ["overtemperature", { maxTemperature: 60 }, (rig) => (rig.device.mains.celsius = 61)],
  ])
    for (const holdTime of [0, 3]) {
      const rig = guarded({ ...protection, holdTime });
      rig.device.wifi.up = false;
      provoke(rig);
      // Readings arrive just after each whole second, and the rig starts at 3.5 s.
      rig.advance(500 + holdTime * 1000);
      assert.equal(rig.relay.closed, true, cause);
      rig.advance(100);
      assert.equal(rig.relay.closed, false, cause);
      rig.device.wifi.up = true;
      rig.advance(1000);
      assert.equal(rig.state().protection, cause);
    }
});

test("inrush, a load at the rating and a silent meter do not trip; a setting cannot lift the rating", () => {
  const rig = guarded({ maxPower: 99_999, maxCurrent: 99, minVoltage: 200 });
  for (let start = 0; start < 5; start++) {
    rig.load({ current: 24 });
    rig.advance(1500);
    rig.load({ voltage: 240, current: 16 });
    rig.advance(2500);
  }
  rig.board.meter.silent = true;
  rig.advance(10_000);
  assert.equal(rig.relay.moves, 1);
  rig.board.meter.silent = false;
  rig.load({ current: 18 });
  rig.advance(4000);
  assert.deepEqual([rig.relay.closed, alarms(rig)[0].limit], [false, 4048]);
});

test("a trip is latched through power cuts, restarts and a reset, until a person switches on", () => {
  const rig = guarded({ maxPower: 1000 });
  overload(rig);
  rig.load({ current: 1 });
  rig.powerCut();
  rig.set({ restart: true });
  rig.advance(3_600_000);
  rig.ok("POST", "/reset");
  rig.advance(3000);
  assert.deepEqual([rig.relay.moves, rig.state().protection, rig.state().fault], [2, "overpower", true]);
  rig.press(100);
  rig.advance(1000);
  assert.deepEqual([rig.relay.closed, rig.state().protection], [true, "ok"]);
});

test("it will not close onto a fault that stands, nor for ever onto one that returns", () => {
  const rig = guarded({ maxPower: 1000 });
  rig.device.mains.celsius = 95;
  rig.advance(4000);
  assert.match(rig.call("POST", "/state", { relay: true }).body.error, /^relay: kept off by overtemperature/);
  assert.equal(rig.call("POST", "/state", { reset_protection: true }).status, 409);
  rig.device.mains.celsius = 30;
  rig.advance(1000);
  rig.set({ reset_protection: true });
  assert.equal(rig.relay.closed, false);
  for (let count = 0; count < 3; count++) {
    rig.set({ relay: true });
    overload(rig);
  }
  assert.match(rig.call("POST", "/state", { relay: true }).body.error, /3 times in a row; reset/);
  rig.set({ reset_protection: true });
  assert.equal(rig.set({ relay: true }).relay, true);
});

test("retries are bounded, start afresh after a calm spell, and stop when the user switches off", () => {
  const rig = guarded({ maxPower: 1000, retries: 2, retryDelay: 30 });
  overload(rig);
  rig.load({ current: 1 });
  rig.advance(3_600_000);
  assert.deepEqual([rig.relay.closed, rig.relay.moves], [true, 3]);
  overload(rig, 3_600_000);
  assert.deepEqual([rig.relay.closed, rig.relay.moves], [false, 8]);

  rig.set({ reset_protection: true });
  rig.set({ relay: true });
  overload(rig);
  rig.set({ relay: false });
  rig.advance(3_600_000);
  assert.equal(rig.relay.moves, 10);
});

test("an alarm is raised and resolved under one id, and kept until the broker acknowledges it", () => {
  const rig = guarded({ maxPower: 1000, holdTime: 0 });
  rig.broker.stalled = true;
  overload(rig);
  rig.load({ current: 1 });
  rig.set({ relay: true });
  rig.broker.stalled = false;
  rig.broker.published = [];
  rig.powerCut();
  rig.advance(20_000);
  const time = (seconds) => new Date(RIG_EPOCH_MS + seconds * 1000).toISOString().replace(".000", "");
  const common = { id: 1, source: "protection", cause: "overpower", limit: 1000 };
  assert.deepEqual(alarms(rig), [
    { ...common, event_type: "raised", value: 2300, time: time(4), uptime: 4 },
    { ...common, event_type: "resolved", value: 0, time: time(8), uptime: 8 },
  ]);
  rig.powerCut();
  overload(rig);
  assert.deepEqual(
    alarms(rig).map(({ id }) => id),
    [1, 1, 2],
  );
});

test("an alarm from before the date was known gets its time afterwards", () => {
  const rig = guarded({ maxPower: 1000 });
  rig.device.wifi.up = false;
  rig.powerCut();
  overload(rig, 600_000);
  rig.broker.up = false;
  rig.device.wifi.up = true;
  rig.advance(5000);
  rig.broker.up = true;
  rig.advance(30_000);
  assert.ok(Math.abs(Date.parse(alarms(rig)[0].time) - RIG_EPOCH_MS - 10_000) <= 1000);
});

test("the readings around a trip are kept", () => {
  const rig = guarded({ maxPower: 1000 });
  rig.load({ current: 2 });
  rig.advance(20_000);
  overload(rig, 10_000);
  rig.powerCut();
  const [{ id, cause, readings }, ...others] = rig.ok("GET", "/history/events");
  assert.deepEqual(
    [id, cause, others, readings[0], readings.at(-1)],
    [1, "overpower", [], [-9, 230, 2, 460], [5, 230, 0, 0]],
  );
  assert.deepEqual(
    readings.map((row) => row[3]),
    [...Array(7).fill(460), 2300, 2300, 2300, 0, 0, 0, 0, 0],
  );
});

test("a meter with no relay alarms and resolves by itself", () => {
  const rig = guarded({ maxPower: 1000 }, { meter: METER });
  overload(rig, 60_000);
  rig.load({ current: 1 });
  rig.advance(2000);
  assert.deepEqual(
    alarms(rig).map(({ event_type, value }) => [event_type, value]),
    [
      ["raised", 2300],
      ["resolved", 230],
    ],
  );
});

test("a thermistor protects with no meter, and with a silent one", () => {
  for (const meter of [undefined, METER]) {
    const rig = guarded(
      {},
      { relays: [{ pin: 4 }], meter, ntc: { analog: 32 }, limits: { maxTemperature: 80 } },
    );
    if (meter) rig.board.meter.silent = true;
    rig.device.mains.celsius = 85;
    rig.advance(8000);
    assert.deepEqual([rig.relay.closed, rig.state().protection], [false, "overtemperature"]);
  }
});

test("each channel of a dual plug guards its own relay", () => {
  const profile = { relays: [{ pin: 4 }, { pin: 5 }], meter: { chip: "bl0939", rx: 18, tx: 19 } };
  const rig = startRig({ profile, settings: { protection: { maxPower: 1000 } } });
  rig.set({ relay2: true });
  overload(rig);
  rig.load({ current: 1 });
  rig.set({ relay: true, power_on: "on", power_on2: "on" });
  rig.powerCut();
  const { relay, relay2, protection, protection2 } = rig.state();
  assert.deepEqual([relay, protection, relay2, protection2], [true, "ok", false, "overpower"]);
});

test("a meter that falls silent does not resolve its alarm", () => {
  const rig = guarded({ maxPower: 1000 }, { meter: METER, ntc: { analog: 32 } });
  overload(rig);
  rig.board.meter.silent = true;
  rig.advance(60_000);
  assert.equal(rig.state().protection, "overpower");
});

test("the sensor lists every word that it can read", () => {
  const rig = startRig();
  const { options } = rig.ok("GET", "/entities").find(({ id }) => id === "protection");
  assert.deepEqual(options, [
    "ok",
    "overcurrent",
    "overpower",
    "overvoltage",
    "undervoltage",
    "overtemperature",
  ]);
});
