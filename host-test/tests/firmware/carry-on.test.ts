/** Days, history and cost go on through a change of profile, an outage and a midnight that is skipped. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { startRig } from "../support/rig.js";

const MINUTE = 60_000;

function startLoaded(profile, settings) {
  const rig = startRig({
    profile,
    settings: { tariff: { price: 1, exportPrice: 0.5 }, relay: { powerOn: "on" }, ...settings },
  });
  rig.load({ current: 10 });
  return rig;
}

function change(rig, profile) {
  rig.ok("PUT", "/profile", profile);
  rig.advance(15_000);
}

function travel(rig, iso) {
  rig.device.lan.epochMs = Date.parse(iso) - rig.device.clock.now;
  rig.powerCut();
}

function rest(rig) {
  rig.load({});
  rig.advance(2 * MINUTE);
}

const sumOf = (rig, key, query = "") =>
  rig.ok("GET", `/history${query}`).reduce((sum, row) => sum + row[key], 0);

function assertClose(actual, expected, what) {
  assert.ok(Math.abs(actual - expected) < 0.012, `${what}: ${actual} is not ${expected}`);
}

test("the day, the history and the cost go on through other outlets, export and a utility meter", () => {
  const rig = startLoaded("meter-bl0906");
  const { mains } = rig.device;
  rig.load({ current: 2, powerFactor: -1 });
  rig.advance(MINUTE);
  for (const profile of ["meter-bl0906", "plug-bl0940", "meter-dsmr", "meter-bl0906", "meter-dsmr"]) {
    rig.load({});
    change(rig, profile);
    rig.powerCut();
    rig.advance(10_000);
    rig.load({ current: 10 });
    rig.advance(20_000);
    rest(rig);
    const [used, exported] = [mains.importedWh / 1000, mains.exportedWh / 1000];
    const state = rig.state();
    assertClose(state.energy_today, used, `${profile} today`);
    assertClose(sumOf(rig, "energy"), used, `${profile} history`);
    assertClose(sumOf(rig, "export"), exported, `${profile} export`);
    assertClose(state.cost_total, used - exported / 2, `${profile} cost`);
  }
});

test("a utility meter's profile that was chosen by mistake does not cost the month", () => {
  const rig = startLoaded("meter-atm90e26");
  rig.advance(MINUTE);
  rest(rig);
  travel(rig, "2027-01-05T12:00Z");
  rig.advance(MINUTE);
  const { energy_month } = rig.state();
  change(rig, "meter-sml");
  change(rig, "meter-atm90e26");
  assert.ok(energy_month > 0.03);
  assert.equal(rig.state().energy_month, energy_month);
});

test("the hour in which the power went keeps its energy, also if the clock is moved afterwards", () => {
  const rig = startLoaded("meter-atm90e26");
  rig.advance(2 * MINUTE);
  rest(rig);
  travel(rig, "2027-01-05T07:58Z");
  rig.advance(10_000);
  rig.powerCut();
  rig.advance(2 * MINUTE);
  const rows = rig.ok("GET", "/history?step=hour");
  assert.deepEqual(
    rows.map(({ time }) => time),
    ["2027-01-04T13:00:00Z", "2027-01-05T08:00:00Z"],
  );
  assertClose(rows[0].energy, rig.state().energy_yesterday, "yesterday");
  assert.ok(Math.abs(rows[0].power - 1150) < 50, `${rows[0].power} W`);
  assert.equal(rows[1].energy, 0);

  travel(rig, "2027-01-05T08:10Z");
  rig.advance(MINUTE);
  travel(rig, "2027-01-06T12:00Z");
  rig.advance(MINUTE);
  rig.ok("POST", "/time", { epochMs: Date.parse("2027-01-07T12:00Z") });
  assert.equal(rig.ok("GET", "/history?step=hour").at(-1).time, "2027-01-05T09:00:00Z");
});

test("where summer time skips midnight, the day begins with the leap", () => {
  const rig = startLoaded("meter-atm90e26", { time: { zone: "<-04>4<-03>,M9.1.6/24,M4.1.6/24" } });
  travel(rig, "2027-09-05T03:58Z");
  rig.advance(3 * MINUTE);
  assertClose(rig.state().energy_today, 2.3 / 60, "today");
});
