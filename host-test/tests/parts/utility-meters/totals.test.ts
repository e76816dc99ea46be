import assert from "node:assert/strict";
import { test } from "node:test";
import { entry, signed, smlFile } from "../../../board/parts/utility-meters/sml.js";
import { assertHolds, startMeter } from "./support/meter-rig.js";
import { telegram } from "./support/utility-meter.js";

const kWh = (code, value) => `1-0:${code}(${value.toFixed(3).padStart(9, "0")}*kWh)`;
const stamp = (minutes) =>
  `${new Date(Date.UTC(2027, 0, 1, 0, minutes)).toISOString().replace(/\D/g, "").slice(2, 14)}W`;
const channel = (value, minutes = 0, type = "003", unit = "m3") => [
  `0-1:24.1.0(${type})`,
  `0-1:24.2.1(${stamp(minutes)})(${value.toFixed(3)}*${unit})`,
];

function startReader() {
  const rig = startMeter("dsmr");
  return Object.assign(rig, {
    /** A telegram every 10 s. */
    run(count, linesAt) {
      for (let step = 0; step < count; step++) {
        rig.send(telegram(...linesAt(step)));
        rig.advance(10_000);
      }
    },
    published: (id) => [...new Set(rig.sent(`/${id}`).map(Number))].filter((value) => !Number.isNaN(value)),
    booked() {
      rig.advance(61_000);
      return rig.used("energy");
    },
  });
}

for (const restart of [false, true]) {
  const when = restart ? "after a power cut" : "while running";

  for (const [id, type, unit] of [
    ["gas", "003", "m3"],
    ["water", "007", "m3"],
    ["heat", "004", "GJ"],
    ["sub_energy", "002", "kWh"],
  ])
    test(`${id}: a wrong reading is not published ${when}, however often it is repeated`, () => {
      for (const wrong of [0, 230, 2299, 23_000]) {
        const rig = startReader();
        rig.run(1, () => channel(2300, 0, type, unit));
        if (restart) rig.powerCut();
        else rig.run(1, () => channel(2300, 5, type, unit));
        rig.run(120, () => channel(wrong, 10, type, unit));
        assert.deepEqual(rig.meter().held, [id]);
        rig.run(1, () => channel(2300.01, 70, type, unit));
        assert.deepEqual(rig.published(id), [2300, 2300.01]);
      }
    });

  test(`a tariff that jumps under a good checksum reaches no total and no history ${when}`, () => {
    for (const wrong of [0, 2078.246, 21_622.37, 20_278_246]) {
      const rig = startReader();
      const lines = (low) => [kWh("1.8.1", low), kWh("1.8.2", 21_622.37)];
      rig.run(8, () => lines(20_278.246));
      if (restart) rig.powerCut();
      rig.run(2, () => lines(wrong));
      rig.run(1, () => lines(20_278.346));
      assert.deepEqual(rig.published("energy_tariff1"), [20_278.246, 20_278.346]);
      assert.deepEqual(rig.published("energy"), [41_900.616, 41_900.716]);
      assert.equal(rig.booked(), 0.1);
    }
  });

  test(`a sum is not made without a tariff, or with one that stays at 0, ${when}`, () => {
    const rig = startReader();
    rig.run(2, () => [kWh("1.8.1", 100), kWh("1.8.2", 200)]);
    if (restart) rig.powerCut();
    rig.run(30, (step) => [kWh("1.8.1", 100 + step / 100)]);
    rig.run(120, (step) => [kWh("1.8.1", 101 + step / 100), kWh("1.8.2", 0)]);
    assert.deepEqual(rig.published("energy"), [300]);
  });

  test(`a meter with a new id counts from its second telegram, ${when}`, () => {
    for (const start of [0, 5020, 70_000]) {
      const rig = startReader();
      rig.run(8, () => ["0-0:96.1.1(4F4C44)", kWh("1.8.0", 5000), kWh("2.8.0", 900)]);
      if (restart) rig.powerCut();
      rig.run(3, (step) => ["0-0:96.1.1(4E4557)", kWh("1.8.0", start + step), kWh("2.8.0", 0)]);
      assertHolds(rig.state(), { energy: start + 2, energy_export: 0 });
      assert.equal(rig.booked(), 1);
    }
  });

  test(`a new meter with no id is believed once it has counted on, ${when}`, () => {
    const rig = startReader();
    rig.run(8, () => [kWh("1.8.1", 5000), kWh("1.8.2", 4000)]);
    if (restart) rig.powerCut();
    rig.run(21, (step) => [kWh("1.8.1", 7 + step / 100), kWh("1.8.2", 0)]);
    assertHolds(rig.state(), { energy: 7.2, energy_tariff1: 7.2, energy_tariff2: 0 });
    assert.equal(rig.booked(), 0.2);
  });
}

test("bytes that a telegram with no checksum has lost are an error, in the first one too", () => {
  const lines = [kWh("1.8.1", 20_278.246), kWh("1.8.2", 21_622.37), kWh("2.8.1", 0), kWh("2.8.2", 0)];
  const good = `/TST5\r\n\r\n${lines.join("\r\n")}\r\n1-0:1.7.0(0000.89*kW)\r\n1-0:2.7.0(0000.00*kW)\r\n!\r\n`;
  const rig = startReader();
  for (let round = 0; round < 2; round++) {
    rig.send(Buffer.from(good.replace("(20278.246*kWh)\r\n1-0:1.8.2", "")));
    rig.send(Buffer.from(good.replace("20278", "2078")));
    rig.send(Buffer.from(good.replace("20278.", "20278")));
    rig.send(Buffer.from(good.replace("0.89", "089")));
    rig.send(Buffer.from(good));
  }
  assertHolds(rig.meter(), { frames: 2, errors: 8 });
  assert.deepEqual(["energy", "energy_tariff1", "power"].map(rig.published), [
    [41_900.616],
    [20_278.246],
    [890],
  ]);
});

test("a month without power is published and booked, whatever the date says", () => {
  for (const epochMs of [undefined, Date.UTC(2025, 5), Date.UTC(2036, 1)]) {
    const rig = startReader();
    rig.run(8, () => [kWh("1.8.1", 5000), kWh("1.8.2", 4000), ...channel(800)]);
    rig.powerCut();
    if (epochMs) rig.ok("POST", "/time", { epochMs });
    rig.run(3, () => [kWh("1.8.1", 6200), kWh("1.8.2", 4600), ...channel(1100, 43_200)]);
    assertHolds(rig.state(), { energy: 10_800, gas: 1100 });
    if (!epochMs) assert.equal(rig.booked(), 1800);
  }
});

test("a first reading that was wrong gives way, and the difference is not booked", () => {
  for (const wrong of [0, 4990, 99_999]) {
    const rig = startReader();
    rig.run(1, () => [kWh("1.8.0", wrong)]);
    rig.run(4, (step) => [kWh("1.8.0", 5000 + step / 10)]);
    assert.equal(rig.state().energy, 5000.3);
    assert.equal(rig.booked(), 0.3);
  }
});

test("a gas meter's 0 is never its first reading, and a new one's readings count", () => {
  const rig = startReader();
  rig.run(2, () => channel(0));
  rig.run(2, (step) => channel(800, 5 + step));
  rig.run(100, (step) => channel(0.5, 10 + 5 * Math.floor(step / 30)));
  assert.deepEqual(rig.published("gas"), [800, 0.5]);
});

test("an SML total that is negative or leaps is held, and GET /meter says so", () => {
  const rig = startMeter("sml");
  for (const wattHours of [-5, 8_000_000, 8_000_001, 2 ** 31 - 1])
    rig.send(smlFile([entry([1, 0, 1, 8, 0, 255], signed(4, wattHours), 30)]));
  assert.deepEqual([rig.sent("/energy")[0], rig.state().energy], ["8000", 8000.001]);
  assertHolds(rig.meter(), {
    held: ["energy"],
    values: { "1-0:1.8.0": { value: "2147483647", unit: "Wh" } },
  });
});

test("a channel that has had no new reading for over a day is unknown", () => {
  const rig = startReader();
  rig.run(2, () => channel(800));
  rig.advance(26 * 3_600_000);
  rig.run(1, () => channel(800));
  assert.equal(rig.state().gas, null);
  rig.run(1, () => channel(803, 1600));
  assert.equal(rig.state().gas, 803);
});

test("the totals are saved once an hour", () => {
  const rig = startReader();
  const saved = new Set();
  const store = rig.device.storage.openStore();
  rig.run(800, (step) => {
    if (step > 0) saved.add(String(Buffer.from(store.read("meterTotals"))));
    return [kWh("1.8.0", step % 7 === 6 ? 99_999 : 5000 + step / 100)];
  });
  assert.equal(saved.size, 3);
});

test("after an update from a release that saved no totals, the history's are the guard's", () => {
  const rig = startReader();
  rig.run(8, () => [kWh("1.8.0", 5000), ...channel(800)]);
  rig.device.storage.openStore().delete("meterTotals");
  rig.powerCut();
  rig.run(2, () => [kWh("1.8.0", 0), ...channel(0)]);
  rig.run(1, () => [kWh("1.8.0", 5003), ...channel(801)]);
  assert.deepEqual(["energy", "gas"].map(rig.published), [
    [5000, 5003],
    [800, 801],
  ]);
  assert.equal(rig.booked(), 3);
});
