import fc from "fast-check";
import assert from "node:assert/strict";
import { test } from "node:test";
import { encodeCode, encodeTimings } from "../../../../drivers/fans/maxxfan-infrared.js";
import { assertNear, capturedFrames, needsShared } from "../../support/common.js";
import { RIG_TOPIC, startRig } from "../../support/rig.js";

const KEYS = {
  driver: "maxxfan-keys",
  powerPin: 4,
  fasterPin: 5,
  slowerPin: 13,
  directionPin: 14,
  autoPin: 15,
};
const TAPS = { driver: "taps", taps: [{ pin: 4 }, { pin: 5, inverted: true }, { pin: 13 }] };
const truth = (rig) => rig.board.fan.truth;

function calibrated() {
  const rig = startRig({ profile: "fan-maxxfan" });
  rig.set({ calibrate: true });
  rig.advance(120_000);
  assert.equal(rig.state().has_calibration, true, rig.log.join("\n"));
  return rig;
}

const command = fc.oneof(
  fc.record({ active: fc.boolean() }),
  fc.record({ speed: fc.integer({ min: 1, max: 10 }) }),
  fc.record({ direction: fc.constant(0) }),
);
const script = fc.array(fc.tuple(command, fc.constantFrom(0, 90, 400, 2500, 3500, 20_000)), {
  maxLength: 15,
});

function play(rig, steps) {
  for (const [values, pause] of [...steps, [{ active: true }, 90_000]]) {
    rig.set(values);
    rig.advance(pause);
  }
  return rig.state();
}

for (const [name, profile] of Object.entries({
  expander: "fan-maxxfan",
  switches: { fan: KEYS },
  infrared: { fan: { driver: "maxxfan-infrared", pin: 4 } },
})) {
  test(`${name}: any commands at any pace leave the fan as the state says, swallowed keys or not`, () => {
    let swallowed = 0;
    const property = fc.property(script, (steps) => {
      const rig = startRig({ profile });
      const { speed, direction } = play(rig, steps);
      assert.deepEqual(truth(rig), { ...truth(rig), running: true, speed, reverse: direction === 1 });
      swallowed += truth(rig).swallowed;
    });
    fc.assert(property, { seed: 6, numRuns: 100 });
    assert.ok(name === "infrared" || swallowed > 50);
  });
}

test("a newer target replaces an older one, so a dragged slider costs few presses", () => {
  const rig = startRig({ profile: "fan-maxxfan" });
  play(rig, [[{ speed: 1 }, 0]]);
  const before = truth(rig).presses;
  for (const speed of [4, 7, 10, 6, 2]) rig.set({ speed });
  rig.advance(10_000);
  assert.deepEqual([truth(rig).speed, truth(rig).presses - before <= 4], [2, true]);
});

test("calibrated, it makes up for any lost speed or power key, and follows the fan's own panel without a press", () => {
  const rig = calibrated();
  rig.board.fan.flakiness = 0.15;
  for (const speed of [9, 2, 6, 10, 1]) {
    play(rig, [[{ speed }, 0]]);
    assert.deepEqual([truth(rig).running, truth(rig).speed, rig.state().speed], [true, speed, speed]);
  }
  const { presses } = truth(rig);
  for (const change of [{ speed: 8 }, { running: false }, { running: true, speed: 3 }, { auto: true }]) {
    rig.board.fan.usePanel(change);
    rig.advance(30_000);
    const { active, speed, auto_hold } = rig.state();
    assert.deepEqual([active, speed, auto_hold], [truth(rig).running, truth(rig).speed, truth(rig).auto]);
  }
  assert.equal(truth(rig).presses, presses);
});

test("a command stops a calibration, and one that learns nothing says so", () => {
  const rig = startRig({ profile: "fan-maxxfan" });
  rig.set({ calibrate: true });
  rig.advance(40_000);
  assert.deepEqual([rig.set({ speed: 4 }).is_calibrating, rig.state().active], [false, false]);
  rig.advance(20_000);
  rig.board.fan.flakiness = 1;
  rig.set({ calibrate: true });
  rig.advance(120_000);
  assert.deepEqual([rig.state().has_calibration, rig.state().is_calibrating], [false, false]);
  assert.match(rig.log.at(-1), /calibration failed: speed 2 draws no more/);
});

test("a restart presses no key; after a power cut the fan is off and keeps its speed", () => {
  const rig = startRig({ profile: "fan-maxxfan" });
  play(rig, [[{ speed: 7 }, 0]]);
  const { presses } = truth(rig);
  rig.set({ restart: true });
  rig.advance(20_000);
  assert.deepEqual([rig.state().active, truth(rig).presses], [true, presses]);
  rig.powerCut();
  assert.deepEqual([rig.state().active, rig.state().speed, truth(rig).running], [false, 7, false]);
});

test("a silent expander is a fault, and the target is reached once it answers", () => {
  const rig = startRig({ profile: "fan-maxxfan" });
  const expander = rig.board.i2c.find(({ address }) => address === 0x27).target;
  expander.silent = true;
  rig.set({ active: true, speed: 3 });
  rig.advance(10_000);
  assert.equal(rig.state().fault, true);
  expander.reset();
  expander.silent = false;
  rig.advance(20_000);
  assert.deepEqual([rig.state().fault, truth(rig).running, truth(rig).speed], [false, true, 3]);
});

test("the INA226 is set up again after a reset, and counts energy", () => {
  const rig = startRig({ profile: "fan-maxxfan" });
  play(rig, [[{ speed: 10 }, 0]]);
  rig.board.meter.reset();
  rig.advance(3_600_000);
  assertNear(rig.state().current, 3.1, 0.001);
  assertNear(rig.state().energy * 1000, rig.device.mains.importedWh, 0.02);
});

test("the lid and the auto preset work from Home Assistant", () => {
  const rig = startRig({ profile: "fan-maxxfan" });
  rig.broker.send(`${RIG_TOPIC}/openclose/set`, "PRESS");
  rig.broker.send(`${RIG_TOPIC}/auto_hold/set`, "auto");
  rig.advance(10_000);
  assert.deepEqual(
    [truth(rig).lidOpen, truth(rig).running, truth(rig).auto, rig.sent("/auto_hold").at(-1)],
    [true, false, true, "auto"],
  );
});

test("a late echo of an older direction does not toggle it, whatever the window", () => {
  const rig = startRig({
    profile: "fan-maxxfan",
    settings: { fanTopics: { direction: "d", echoWindow: 0 } },
  });
  rig.set({ direction: 0 });
  rig.advance(5000);
  for (const { topic, payload } of [...rig.broker.published])
    if (topic === "d") rig.broker.send(topic, payload);
  assert.deepEqual(
    [
      rig
        .sent("d")
        .filter((text) => /^[01]$/.test(text))
        .slice(-2),
      rig.state().direction,
    ],
    [["0", "1"], 1],
  );
  rig.broker.send("d", "0");
  assert.equal(rig.state().direction, 0);
});

test("the infrared encoder reproduces the captures", needsShared, () => {
  const captures = capturedFrames("MaxxfanIR");
  const state = (speed, celsius, more) => ({
    on: true,
    speed,
    reverse: false,
    auto: false,
    celsius,
    ...more,
  });
  const meant = {
    100: [state(10, 27), true],
    Closed: [state(1, 27), false],
    Temp_23: [state(1, 23, { reverse: true }), true],
    Op_out: [state(2, 23, { reverse: true }), true],
    Autoin: [state(2, 23, { auto: true }), false],
    Neg2: [state(3, -2, { auto: true }), false],
    37: [state(2, 37), true],
    Off_closed: [state(2, 25, { on: false }), false],
    Off_open: [state(2, 25, { on: false }), true],
  };
  assert.equal(captures.length, 9);
  for (const { bytes, reported, timingsUs } of captures) {
    const code = encodeCode(...meant[reported.label]);
    // The remote adds a warning beep at the end of its range, which Wattlet has no reason to ask for.
    if (reported.label === "Neg2") for (const at of [10, 15]) code[at] ^= 0x20;
    assert.deepEqual(Buffer.from(code), bytes, reported.label);
    if (!timingsUs) continue;
    const timings = encodeTimings(code);
    assert.equal(timings.length, timingsUs.length);
    timings.forEach((microseconds, at) => assert.ok(Math.abs(microseconds - timingsUs[at]) < 60));
  }
});

test("a PWM fan spans its duty range, and its tachometer is read", () => {
  const rig = startRig({
    profile: { fan: { driver: "pwm", pin: 4, inverted: true, speeds: 5, tachometer: 5 } },
  });
  for (const [level, percent] of [
    [1, 20],
    [3, 60],
    [5, 100],
    [0, 0],
  ]) {
    rig.set({ level });
    rig.advance(4000);
    assert.equal(Math.round(100 - rig.board.pins.duty(4) * 100), percent);
    assertNear(rig.state().rpm, percent * 20, 0.01);
  }
});

test("tapped fan: no commands, restarts or power cuts ever join two taps", () => {
  const step = fc.tuple(fc.oneof(fc.nat(3), fc.constantFrom("power-on", "watchdog")), fc.nat(700));
  const property = fc.property(fc.array(step, { maxLength: 25 }), (steps) => {
    const rig = startRig({ profile: { fan: TAPS } });
    for (const [action, pause] of [...steps, [2, 1000]]) {
      if (typeof action === "number") rig.set({ level: action });
      else rig.device.reset(action);
      rig.advance(pause);
    }
    assert.deepEqual(truth(rig), { running: true, speed: 2, shorted: false });
  });
  fc.assert(property, { seed: 3, numRuns: 100 });
});
