/** The clock may be unknown, wrong or stepped. What is derived from it ends up right. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { RIG_EPOCH_MS } from "../../board/rig.js";
import { assertNear } from "../support/common.js";
import { startRig } from "../support/rig.js";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const YEARS = 9 * 365 * DAY;

/** 1 kW and no NTP. The true time starts at `start`, and `tell` sets the clock that far off it. */
function kilowatt(start = Date.UTC(2027, 0, 14, 23), settings = {}) {
  const rig = startRig({ settings: { relay: { powerOn: "on" }, time: { server: "" }, ...settings } });
  const origin = start - rig.device.clock.now;
  rig.broker.recording = false;
  rig.load({ current: 1000 / 230 });
  return Object.assign(rig, {
    truth: () => origin + rig.device.clock.now,
    tell(error, ms = 20_000) {
      rig.ok("POST", "/time", { epochMs: rig.truth() + error });
      rig.advance(ms);
    },
    periods: () =>
      ["today", "yesterday", "month"].map((id) => Math.round(rig.state()[`energy_${id}`] * 10) / 10),
  });
}

function assertHistoryIsTrue(rig, start) {
  const rows = rig.ok("GET", `/history?from=${start - MINUTE}&to=${rig.truth() + MINUTE}&step=minute`);
  assert.equal(rows.length, rig.ok("GET", "/history").length, "rows lie outside the true time");
  assertNear(
    rows.reduce((sum, { energy }) => sum + energy, 0),
    rig.state().energy,
    0.02,
  );
  rows.forEach(({ time }, at) =>
    assert.ok(Math.abs(Date.parse(time) - start - (at + 1) * MINUTE) <= 3 * MINUTE, time),
  );
}

for (const [name, errors] of Object.entries({
  "years ahead": [YEARS],
  "a year behind": [-365 * DAY],
  "a day ahead": [DAY],
  "a day behind": [-DAY],
  "three hours behind": [-3 * HOUR],
  "wrong twice": [YEARS, 2 * YEARS],
}))
  for (const cut of [false, true])
    test(`a date that is ${name} for a while costs no period and no row${cut ? ", with a power cut" : ""}`, () => {
      const rig = kilowatt();
      const start = rig.truth();
      rig.tell(0, 2 * HOUR);
      for (const error of errors) rig.tell(error, (6 * MINUTE) / errors.length);
      if (cut) rig.powerCut();
      rig.tell(0);
      assert.deepEqual(rig.periods(), [1.1, 1, 2.1]);
      if (!cut || Math.abs(errors[0]) > DAY) assertHistoryIsTrue(rig, start);
    });

test("the midnight that passed under a wrong date, or under none, is found afterwards", () => {
  for (const error of [YEARS + 5 * HOUR, -400 * DAY, -3 * HOUR, undefined]) {
    const rig = kilowatt();
    const start = rig.truth();
    if (error !== undefined) rig.tell(error, 0);
    rig.advance(3 * HOUR);
    rig.tell(0);
    assert.deepEqual(rig.periods(), [2, 1, 3], `${error}`);
    rig.powerCut();
    rig.tell(0);
    assert.deepEqual(rig.periods(), [2, 1, 3], `${error}, after a cut`);
    assertHistoryIsTrue(rig, start);
  }
});

test("a new zone moves midnight, and a small step back over it does not bring yesterday back", () => {
  const rig = kilowatt(Date.UTC(2027, 0, 14, 21));
  rig.tell(0, 3 * HOUR + 20_000);
  rig.tell(-40_000, 11_000);
  assert.deepEqual(rig.periods(), [0, 3, 3]);
  rig.tell(0, HOUR);
  for (const [zone, expected] of [
    ["CET-1", [2, 2, 4]],
    ["EST5", [4, 0, 4]],
    ["UTC0", [1, 3, 4]],
  ]) {
    rig.configure({ time: { zone } });
    rig.advance(11_000);
    assert.deepEqual(rig.periods(), expected, zone);
  }
});

test("the day on which summer time ends has 25 hours", () => {
  const rig = kilowatt(Date.UTC(2027, 9, 30, 21), {
    time: { server: "", zone: "CET-1CEST,M3.5.0,M10.5.0/3" },
  });
  rig.tell(0, 27 * HOUR);
  assert.deepEqual(rig.periods(), [1, 25, 1]);
});

test("one false answer from NTP is not taken, and at a start it stands for seconds", () => {
  const rig = startRig();
  const error = () => rig.ok("GET", "/info").time - RIG_EPOCH_MS - rig.device.clock.now;
  const lieOnce = () => {
    let lies = 1;
    Object.defineProperty(rig.device.lan, "epochMs", { get: () => RIG_EPOCH_MS + (lies-- > 0 ? YEARS : 0) });
  };
  rig.advance(MINUTE);
  lieOnce();
  rig.advance(6 * HOUR - 2 * MINUTE);
  for (let second = 0; second < 180; second++, rig.advance(1000)) assert.equal(error(), 0);
  lieOnce();
  rig.powerCut();
  rig.advance(6000);
  assert.equal(error(), 0);
});

test("a trip's recording gets its time once the date is known, and follows a correction", () => {
  const rig = kilowatt(Date.UTC(2027, 0, 14, 23), { protection: { maxPower: 500, holdTime: 0 } });
  rig.advance(MINUTE);
  rig.tell(YEARS);
  rig.tell(0);
  rig.powerCut();
  assert.match(rig.ok("GET", "/history/events")[0].time, /^2027-01-14T23:00:0/);
});
