import assert from "node:assert/strict";
import { test } from "node:test";
import { createServices } from "../../../modules/core/services.js";
import { IMAGE } from "../../../modules/firmware.js";
import { History } from "../../../modules/features/shared/history/history.js";
import { RIG_EPOCH_MS } from "../../board/rig.js";
import { assertNear, seededRandom } from "../support/common.js";
import { startRig, unpoweredRig } from "../support/rig.js";

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const sum = (rows) => rows.reduce((total, { energy }) => total + energy, 0);

function busyRig(settings) {
  const rig = startRig({ settings: { relay: { powerOn: "on" }, ...settings } });
  rig.load({ current: 6 });
  return rig;
}

test("rows add up to the total by the minute and by the hour, across a power cut", () => {
  const rig = busyRig();
  rig.advance(90.5 * MINUTE);
  rig.powerCut();
  rig.advance(89.5 * MINUTE);
  const [minutes, hours] = ["minute", "hour"].map((step) => rig.ok("GET", `/history?step=${step}`));
  assert.deepEqual(
    [minutes.length, hours.map(({ time }) => time.slice(11, 16))],
    [180, ["13:00", "14:00", "15:00"]],
  );
  assert.deepEqual(
    { ...minutes[5], energy: 0 },
    { time: "2027-01-04T12:06:00Z", power: 1380, voltage: 230, energy: 0, export: 0 },
  );
  for (const rows of [minutes, hours]) assertNear(sum(rows), rig.state().energy, 0.001);
});

test("times are taken as people write them, and CSV has the same rows", () => {
  const rig = busyRig({ time: { zone: "CET-1" } });
  rig.advance(600 * MINUTE);
  const seconds = RIG_EPOCH_MS / 1000 + 7 * 3600;
  const expected = rig.ok("GET", `/history?from=${seconds}&to=${seconds + 120}`);
  assert.deepEqual(
    expected.map(({ time }) => time.slice(11, 16)),
    ["19:00", "19:01", "19:02"],
  );
  for (const from of [
    `${seconds}000`,
    "2027-01-04t19:00:00z",
    "2027-01-04%2020:00",
    "2027-01-04T21:00+02:00",
  ])
    assert.deepEqual(rig.ok("GET", `/history?from=${from}&to=${seconds + 120}&format=`), expected, from);
  const csv = rig.request("GET", `/history?from=${seconds}&to=${seconds + 120}&format=CSV`).text;
  assert.deepEqual(
    csv.split("\r\n"),
    [Object.keys(expected[0]), ...expected.map(Object.values), []].map(String),
  );
  assert.deepEqual(rig.ok("GET", "/history?from=2027-01-06"), []);
  for (const query of [
    "from=yesterday",
    "to=2027-02-30",
    "from=04/01/2027",
    "format=xml",
    "from=9&to=8",
    "step=day",
  ])
    assert.match(rig.call("GET", `/history?${query}`).body.error, new RegExp(`^${query.split("=")[0]}: `));
});

test("rows from before the date was known are dated once it is; ones that never were are kept undated", () => {
  const rig = busyRig();
  rig.device.lan.ntpAnswers = false;
  for (const minutes of [10, 150]) {
    rig.powerCut();
    rig.advance(minutes * MINUTE);
  }
  assert.ok(rig.ok("GET", "/history").every(({ time }) => time === null));
  rig.device.lan.ntpAnswers = true;
  rig.advance(3 * MINUTE);
  rig.powerCut();
  const rows = rig.ok("GET", "/history");
  const dated = rows.slice(10).map(({ time }) => (Date.parse(time) - RIG_EPOCH_MS) / MINUTE);
  assert.deepEqual(
    dated,
    Array.from({ length: 153 }, (_, index) => 11 + index),
  );
  assert.equal(rig.ok("GET", "/history?from=0").length, 153);
  assert.deepEqual(
    rig.ok("GET", "/history?step=hour").map(({ time }) => time.slice(11, 16)),
    ["13:10", "14:10"],
  );
});

test("a cut while a row is being dated never gives it a wrong time", () => {
  for (let seed = 0; seed < 40; seed++) {
    const rig = busyRig({ time: { server: "" } });
    rig.load({ current: 0 });
    rig.advance(3 * MINUTE);
    rig.device.storage.tear = { strikes: () => true, random: seededRandom(seed) };
    rig.request("POST", "/time", JSON.stringify({ epochMs: RIG_EPOCH_MS + rig.device.clock.now }));
    rig.advance(1500);
    assert.ok([null, "2027-01-04T12:01:00Z"].includes(rig.ok("GET", "/history")[0].time));
  }
});

test("it holds a week of minutes and a year of hours at every turn of the ring", () => {
  const rig = unpoweredRig({ profile: "bare" });
  let history;
  rig.device.powerOn((platform) => {
    const services = createServices(platform, IMAGE.sections, IMAGE.resetPlan);
    history = new History(services, platform.openFlash("history"), {
      imported: () => services.clock.now(),
      exported: () => 0,
    });
    services.calendar.set(RIG_EPOCH_MS);
  });
  rig.advance(375 * DAY);
  for (let step = 0; step < 30; step++, rig.advance(DAY / 3 + 7 * MINUTE))
    for (const [series, interval, span] of [
      [history.minutes, MINUTE, 7 * DAY],
      [history.hours, 60 * MINUTE, 366 * DAY],
    ]) {
      const now = RIG_EPOCH_MS + rig.device.clock.now;
      const rows = [...series.rows(now - span, now - span + DAY - 1)].filter(Boolean);
      assert.equal(rows.length, DAY / interval);
      assert.ok(rows.every(({ energy }) => energy === interval / 1e6));
    }
  assert.deepEqual([...history.hours.rows(0, RIG_EPOCH_MS + DAY)].filter(Boolean), []);
});

test("/metrics has each known part of a gate's and a thermostat's state", () => {
  for (const [profile, ...expected] of [
    ["gate", "wattlet_cover_position 0", 'wattlet_cover_operation{value="idle"} 1'],
    ["thermostat", 'wattlet_climate_mode{value="off"} 1'],
  ]) {
    const lines = startRig({ profile }).request("GET", "/metrics").text.split("\n");
    for (const line of expected) assert.ok(lines.includes(line), line);
  }
});

test("/metrics is Prometheus text, in which a user's name stays text", () => {
  const rig = busyRig({ device: { name: 'a"} 1\nevil\\' } });
  rig.advance(MINUTE);
  const lines = rig.request("GET", "/metrics").text.trimEnd().split("\n");
  const labelled = String.raw`\{(\w+="([^"\\]|\\["\\n])*",?)+\}`;
  for (const line of lines)
    assert.match(line, new RegExp(`^(# (HELP|TYPE) \\w+ .+|wattlet_\\w+(${labelled})? -?[\\d.]+)$`));
  for (const line of [
    "wattlet_power_watts 1380",
    "wattlet_relay 1",
    "# TYPE wattlet_energy_kilowatt_hours_total counter",
  ])
    assert.ok(lines.includes(line), line);
  assert.ok(!lines.some((line) => line.includes("external_temperature")), "unknown values are left out");
});
