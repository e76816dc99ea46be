import assert from "node:assert/strict";
import { test } from "node:test";
import { Journal } from "../../../modules/core/storage/journal.js";
import { assertNear, seededRandom } from "../support/common.js";
import { RIG_TOPIC, startRig } from "../support/rig.js";

const HOUR = 3_600_000;
const ON = { relay: { powerOn: "on" } };

function loadedRig(current, settings = {}) {
  const rig = startRig({ settings: { ...ON, ...settings } });
  rig.log = undefined;
  rig.broker.recording = false;
  rig.load({ current });
  return rig;
}

/** Runs until a cut has struck an operation of this kind, and the device is up again. */
function cutDuring(rig, kind, random, provoke) {
  const { device } = rig;
  device.storage.tear = { strikes: (operation) => operation === kind, random };
  for (provoke?.(); device.storage.tear;) rig.advance(1000);
  rig.advance(500);
}

test("10,000 power cuts, torn writes and erases among them, never lower a total or lose a setting", (t) => {
  const random = seededRandom(5);
  const rig = loadedRig(16);
  const kinds = { plain: 0, write: 0, erase: 0, store: 0 };
  let highest = 0;
  let name = "";
  for (let cut = 0; cut < 10_000; cut++) {
    const kind = cut % 50 === 0 ? "erase" : ["plain", "write", "write", "store"][Math.floor(random() * 4)];
    const rename = () =>
      rig.request("PATCH", "/settings", JSON.stringify({ device: { name: `cut ${cut}` } }));
    rig.advance(Math.floor(random() * 2500));
    highest = Math.max(highest, rig.state().energy);
    if (kind === "plain") rig.powerCut();
    else cutDuring(rig, kind, random, kind === "store" ? rename : undefined);
    kinds[kind]++;

    const { energy, power_on } = rig.state();
    const published = Number(rig.broker.retained.get(`${RIG_TOPIC}/energy`));
    assert.ok(energy >= highest && energy >= published, `cut ${cut}: ${energy} after ${highest}`);
    assert.ok(energy * 1000 <= rig.device.mains.importedWh, `cut ${cut}: more than was used`);
    const stored = rig.ok("GET", "/settings").device.name;
    assert.ok(
      power_on === "on" && (stored === name || (kind === "store" && stored === `cut ${cut}`)),
      `cut ${cut}`,
    );
    name = stored;
  }
  assert.deepEqual([rig.device.boots, rig.device.crashes], [10_001, 0]);
  const rows = rig.ok("GET", "/history");
  assert.ok(rows.every(({ power }) => power < 3700));
  assertNear(
    rows.reduce((sum, { energy }) => sum + energy, 0),
    highest,
    0.01,
    "the history's sum",
  );
  t.diagnostic(`cuts by kind: ${JSON.stringify(kinds)}`);
});

test("a cut loses at most 3 Wh at 16 A, and 2 Wh on average at 10 A", (t) => {
  const lossesAt = (current) => {
    const random = seededRandom(current);
    const rig = loadedRig(current, { relay: { powerOn: "off" } });
    const uncounted = () => rig.device.mains.importedWh - rig.state().energy * 1000;
    return Array.from({ length: 500 }, (_, cut) => {
      const before = uncounted();
      rig.set({ relay: true });
      rig.advance(3000 + Math.floor(random() * 10_000));
      if (cut % 2) rig.powerCut();
      else cutDuring(rig, "write", random);
      return uncounted() - before;
    });
  };
  const worst = Math.max(...lossesAt(16));
  const mean = lossesAt(10).reduce((sum, loss) => sum + loss) / 500;
  assert.ok(worst <= 3 && mean <= 2);
  t.diagnostic(`worst at 16 A: ${worst.toFixed(2)} Wh; mean at 10 A: ${mean.toFixed(2)} Wh`);
});

test("at a steady 16 A the flash lasts 20 years", (t) => {
  const days = 3;
  const rig = loadedRig(16);
  rig.load({ voltage: 250, current: 16 });
  // What a first start writes, it writes once.
  rig.advance(60_000);
  const atStart = rig.device.storage.storeWrites;
  rig.advance(days * 24 * HOUR - 60_000);
  const { partitions } = rig.device.storage;
  const storeWrites = rig.device.storage.storeWrites - atStart;
  const years = (erases) => 100_000 / ((Math.max(...erases) / days) * 365.25);
  assert.ok(years(partitions.journal.erases) >= 20 && years(partitions.history.erases) >= 20);
  assert.ok(
    Math.max(...partitions.journal.erases) - Math.min(...partitions.journal.erases) <= 1,
    "wear is level",
  );
  assert.ok(storeWrites <= 2 * days, `${storeWrites} writes to the settings' partition`);
  assertNear(rig.state().energy * 1000, rig.device.mains.importedWh, 0.0001);
  t.diagnostic(`the journal's 100,000 erases last ${years(partitions.journal.erases).toFixed(1)} years`);
});

test("a 1 W load still counts at 100 MWh, counted or set", () => {
  for (const counted of [true, false]) {
    const rig = loadedRig(1 / 230);
    if (counted) new Journal(rig.device.storage.openFlash("journal")).write(0, 1e11);
    else rig.set({ set_energy: "100000,0" });
    rig.powerCut();
    rig.advance(10 * HOUR);
    assertNear(rig.state().energy - 100_000, 0.01, 0.02);
  }
});

test("while the flash fails the total waits, with a fault, and nothing is lost", () => {
  const rig = loadedRig(10);
  rig.advance(60_000);
  const { energy } = rig.state();
  rig.device.storage.broken = true;
  rig.advance(HOUR);
  assert.deepEqual([rig.state().energy, rig.state().fault], [energy, true]);
  rig.device.storage.broken = false;
  rig.advance(2000);
  assert.equal(rig.state().fault, false);
  assertNear(rig.state().energy * 1000, rig.device.mains.importedWh, 0.001);
});

test("today, yesterday and the month turn at local midnight, and the total never dips", () => {
  const rig = loadedRig(1000 / 230, { time: { zone: "AAA-2" } });
  const periods = () =>
    ["today", "yesterday", "month"].map((id) => Math.round(rig.state()[`energy_${id}`] * 10) / 10);
  rig.broker.recording = true;
  rig.advance(9 * HOUR);
  assert.deepEqual(periods(), [9, 0, 9]);
  rig.advance(3 * HOUR);
  assert.deepEqual(periods(), [2, 10, 12]);
  const totals = rig.sent("/energy").map(Number);
  assert.ok(totals.length > 1000 && totals.every((total, at) => at === 0 || total >= totals[at - 1]));

  rig.set({ set_energy: 5 });
  rig.powerCut();
  // The periods follow the date by up to a second.
  rig.advance(1000);
  assert.deepEqual([periods(), Math.round(rig.state().energy)], [[2, 10, 12], 5]);
  for (const [daysOff, expected] of [
    [1, [1, 2, 13]],
    [3, [1, 0, 14]],
    [30, [1, 0, 1]],
  ]) {
    rig.device.lan.epochMs += daysOff * 24 * HOUR;
    rig.powerCut();
    rig.advance(HOUR);
    assert.deepEqual(periods(), expected, `after ${daysOff} days without power`);
  }
});

test("without the date the periods are unknown, and catch up when it comes", () => {
  const rig = loadedRig(1000 / 230);
  rig.device.lan.ntpAnswers = false;
  rig.powerCut();
  rig.advance(2 * HOUR);
  assert.equal(rig.state().energy_today, null);
  rig.device.lan.ntpAnswers = true;
  rig.advance(70_000);
  assertNear(rig.state().energy_today, 2.02, 0.005);
});

test("trims scale the readings from then on, survive a factory reset, and can be reset", () => {
  const rig = loadedRig(5);
  rig.advance(HOUR);
  const before = rig.state().energy;
  rig.set({
    voltage_calibration: "2,0",
    current_calibration: -10,
    power_calibration: 5,
    energy_calibration: 1,
  });
  assert.equal(rig.state().energy, before);
  rig.advance(HOUR);
  const { voltage, current, power, energy } = rig.state();
  assert.deepEqual([voltage, current], [234.6, 4.5]);
  assertNear(power, 1150 * 1.02 * 0.9 * 1.05, 0.0001);
  assertNear(energy - before, (power / 1000) * 1.01, 0.002);
  assert.equal(rig.call("POST", "/state", { power_calibration: 51 }).status, 400);
  rig.ok("POST", "/reset");
  rig.advance(3000);
  assert.equal(rig.state().voltage, 234.6);
  rig.set({ reset_calibration: true });
  rig.advance(1000);
  assert.deepEqual([rig.state().voltage, rig.state().energy_calibration], [230, 0]);
});
