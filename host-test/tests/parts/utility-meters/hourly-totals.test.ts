import assert from "node:assert/strict";
import { test } from "node:test";
import { hanList, hdlcFrames } from "../../../board/parts/utility-meters/han.js";
import { assertNear } from "../../support/common.js";
import { assertHolds, startMeter } from "./support/meter-rig.js";

const HOUR = 3_600_000;
/** Also the end of a month. */
const MIDNIGHT = Date.UTC(2027, 1, 1);
const PRICES = [9, 1, 2, 5, 3, 7];

/** A meter with 1,000 kWh at 21:00, from which the hours cost 1, 2, 5, 3 and 7. Hours are counted from midnight. */
function startHourly(lateMs = 10_000) {
  const rig = startMeter("han");
  const { clock, lan } = rig.device;
  const now = () => lan.epochMs + clock.now;
  const send = (list, kWh = 0, out = 0) => {
    const mains = { watts: 1000, volts: 230, amperes: 4, importedWh: 1e6 + 1e3 * kWh, exportedWh: 1e3 * out };
    rig.board.meter.line.inject(hdlcFrames(hanList("kaifa", mains, list))[0]);
  };
  const until = (hour, ms) => {
    for (let left; (left = MIDNIGHT + hour * HOUR + ms - now()) > 0;) {
      if (left > 1000) send(1);
      rig.advance(Math.min(left, 25_000));
    }
  };
  const totals = (hour, kWh, out) => (until(hour, lateMs), send(3, kWh, out), rig.advance(1000));
  send(1);
  lan.epochMs = MIDNIGHT - 3 * HOUR - 120_000 - clock.now;
  rig.powerCut();
  rig.configure({ tariff: { exportAtPrice: true } });
  rig.ok("POST", "/prices", { start: "2027-01-31T20:00:00Z", minutes: 60, prices: PRICES });
  totals(-3, 0);
  const since = `from=${new Date(MIDNIGHT - 3 * HOUR + 1).toISOString()}`;
  return Object.assign(rig, {
    until,
    totals,
    rows: (step) => rig.ok("GET", `/history?step=${step}&${since}`),
    costs: (step) =>
      rig.ok("GET", `/history/cost?step=${step}`).map(({ start, cost }) => `${start} ${+cost.toFixed(5)}`),
  });
}

for (const lateMs of [10_000, 55_000])
  test(`totals that come ${lateMs / 1000} s after the hour are booked to it, at its price`, () => {
    const rig = startHourly(lateMs);
    rig.totals(-2, 1);
    rig.totals(-1, 3);
    rig.totals(0, 7);
    rig.until(0, 90_000);
    assertHolds(rig.state(), { energy_today: 0, energy_yesterday: 7, energy_month: 0, cost_today: 0 });
    assert.deepEqual(
      rig
        .sent("/energy_today")
        .map(Number)
        .filter((kWh, at, all) => kWh !== all[at - 1])
        .slice(-2),
      [7, 0],
    );
    rig.totals(1, 15);
    rig.until(1, 90_000);
    assert.deepEqual(
      rig.rows("hour").map(({ energy }) => energy),
      [1, 2, 4, 8],
    );
    assert.deepEqual(
      rig.rows("minute").flatMap(({ energy }, at) => (energy ? [[at + 1, energy]] : [])),
      [1, 2, 4, 8].map((energy, at) => [60 * (at + 1), energy]),
    );
    assert.deepEqual(rig.costs("hour"), [
      "2027-01-31T21:00:00Z 1",
      "2027-01-31T22:00:00Z 4",
      "2027-01-31T23:00:00Z 20",
      "2027-02-01T00:00:00Z 24",
    ]);
    assert.deepEqual(rig.costs("month"), ["2027-01 25", "2027-02 24"]);
  });

test("an hour with no use leaves its price out of the next, and export has its hour's price", () => {
  const rig = startHourly();
  rig.totals(-2, 0);
  rig.totals(-1, 1);
  rig.totals(0, 1, 2);
  rig.until(0, 90_000);
  assert.deepEqual(rig.costs("hour"), ["2027-01-31T22:00:00Z 2", "2027-01-31T23:00:00Z -10"]);
  assert.deepEqual(
    rig.rows("hour").map((row) => row.export),
    [0, 0, 2],
  );
});

test("when an hour's totals are lost the day still ends, and the next hour has both", () => {
  const rig = startHourly();
  rig.totals(-2, 1);
  rig.totals(-1, 2);
  rig.until(0, 61_000);
  assertHolds(rig.state(), { energy_today: 0, energy_yesterday: 2 });
  rig.totals(1, 4);
  rig.until(1, 90_000);
  assert.deepEqual(
    rig.rows("hour").map(({ energy }) => energy),
    [1, 1, 0, 2],
  );
  assertNear(rig.state().cost_today, 5 + 3, 0.05);
});

test("a power cut around midnight loses nothing and counts nothing twice", () => {
  for (const cutMs of [-120_000, 2000, 12_000, 45_000]) {
    const rig = startHourly();
    rig.totals(-2, 1);
    rig.totals(-1, 2);
    if (cutMs > 10_000) rig.totals(0, 3);
    rig.until(0, cutMs);
    rig.powerCut();
    if (cutMs < 0) rig.totals(0, 3);
    rig.totals(1, 4);
    rig.until(1, 90_000);
    const { energy_today, energy_yesterday, cost_total } = rig.state();
    const missed = cutMs === 2000;
    const booked = rig.rows("hour").map(({ energy }) => energy);
    assert.deepEqual(booked, missed ? [1, 1, 0, 2] : [1, 1, 1, 1], `cut at ${cutMs}`);
    assert.deepEqual([energy_yesterday, energy_today], missed ? [2, 2] : [3, 1], `cut at ${cutMs}`);
    if (!missed) assertNear(cost_total, 1 + 2 + 5 + 3, 0.01);
  }
});
