import assert from "node:assert/strict";
import { test } from "node:test";
import { assertNear, seededRandom } from "../support/common.js";
import { DriverBench, meterOf, PINS, startMeter, VARIANTS } from "./bench.js";

const SHARE = 0.005;
/** Where half a step of a register is more than that share; see docs/performance.md. */
const OWN_LIMITS = { atm90e26: { current: 0.0005, power: 0.12 }, pzem004t: { current: 0.0005, power: 0.05 } };
/** The most that one count is worth, in Wh. */
const countOf = (chip) => ({ bl0906: 0.23, "cse7761 with a clamp": 0.57, pzem004t: 1 })[chip] ?? 0.2;
const hasCoarseCount = (chip) => /^(bl09(?!37)|cse7761|pzem)/.test(chip);

for (const chip of [...Object.keys(PINS), ...Object.keys(VARIANTS)]) {
  const COUNT = countOf(chip);
  const powerOnly = chip.endsWith("CF alone");

  test(`${chip}: within 0.5 % from 5 W to 3.6 kW`, (t) => {
    const worst = { voltage: 0, current: 0, power: 0, energy: 0 };
    for (const [watts, voltage, powerFactor] of [
      [5, 230, 1],
      [7.3, 241.7, 1],
      [24.6, 230, 1],
      [61.4, 118.2, 0.6],
      [850.5, 207.3, 0.85],
      [3600, 230, 1],
    ]) {
      const bench = new DriverBench(chip);
      bench.run(watts, 12_000, { voltage, powerFactor });
      for (let second = 0; second < 20; second++) {
        const sample = bench.advance(1000);
        for (const [key, truth] of Object.entries({ voltage, current: bench.mains.amperes, power: watts })) {
          if (powerOnly && key !== "power") continue;
          const share = Math.max(SHARE, (OWN_LIMITS[chip]?.[key] ?? 0) / truth);
          assertNear(sample[key], truth, share, `${key} at ${watts} W`);
          worst[key] = Math.max(worst[key], Math.abs(sample[key] / truth - 1));
        }
      }
      // Long enough for a count more or less not to matter.
      const wanted = hasCoarseCount(chip) ? 500 * COUNT : chip.startsWith("ade") ? 0.5 : 8;
      // A small load takes too long for that on a chip that is asked for one register at a time.
      const hours = Math.min(wanted / watts, /^(bl0906|cse7761|pzem)/.test(chip) ? 0.25 : Infinity);
      bench.advance(hours * 3_600_000);
      bench.run(0, 3000);
      const missing = bench.mains.importedWh - bench.wattHours;
      if (hours < wanted / watts)
        assert.ok(missing > -0.001 && missing <= COUNT, `${missing} Wh at ${watts} W`);
      else {
        assertNear(bench.wattHours, bench.mains.importedWh, SHARE, `energy at ${watts} W`);
        worst.energy = Math.max(worst.energy, Math.abs(missing / bench.mains.importedWh));
      }
      assert.deepEqual([bench.reverseWattHours, bench.notices], [0, []]);
    }
    t.diagnostic(
      Object.entries(worst)
        .map(([key, share]) => `${key} ${(share * 100).toFixed(3)} %`)
        .join(", "),
    );
  });

  test(`${chip}: a load that jumps about is counted whole`, () => {
    const random = seededRandom(5);
    const bench = new DriverBench(chip);
    for (let step = 0; step < 600; step++)
      bench.run(random() < 0.3 ? 0 : random() ** 2 * 3600, 50 + Math.floor(random() * 4000));
    bench.assertCounted({ missing: 2 * COUNT });
    assert.deepEqual([bench.latest.power, bench.latest.current], [0, 0]);
  });

  test(`${chip}: a reset adds nothing, and loses two seconds at most`, () => {
    const bench = new DriverBench(chip);
    for (let resets = 0; resets < 10; resets++) {
      bench.run(1800, 31_170);
      bench.chip.reset();
    }
    assertNear(bench.advance(5000).power, 1800, SHARE);
    bench.assertCounted({ missing: 10 * (1 + COUNT) });
  });

  // With CF alone, a dead chip looks like no load.
  if (!powerOnly)
    test(`${chip}: silence is a fault with unknown readings, and it recovers`, () => {
      const rig = startMeter(chip);
      rig.load({ current: 2 });
      rig.advance(10_000);
      rig.board.meter.silent = true;
      rig.advance(7000);
      const { voltage, power, fault } = rig.state();
      assert.deepEqual([voltage, power, fault], [null, null, true]);
      rig.board.meter.silent = false;
      rig.advance(5000);
      assert.equal(rig.state().fault, false);
      assertNear(rig.state().power, 460, SHARE);
    });

  test(`${chip}: closing it frees its pins and stops it`, () => {
    const bench = new DriverBench(chip);
    const { samples } = bench;
    bench.meter.close();
    bench.meter.close();
    bench.run(100, 5000);
    assert.equal(bench.samples, samples);
    for (const [key, pin] of Object.entries(meterOf(chip)))
      if (!/^(chip|channels|gainPga|currentScale)$/.test(key)) bench.board.pins.claim(pin, false);
  });
}

for (const chip of [
  "ade7953",
  "ade7953 on SPI",
  "atm90e26",
  "bl0906",
  "bl0939",
  "bl0942",
  "cse7761",
  "cse7766",
  "pzem004t",
]) {
  test(`${chip}: what it counted while unheard is caught up`, () => {
    const bench = new DriverBench(chip);
    bench.run(2000, 5000);
    bench.chip.silent = true;
    bench.advance(40_000);
    bench.chip.silent = false;
    bench.assertCounted({ missing: countOf(chip) });
  });

  test(`${chip}: a restart of the ESP32 adds nothing, and loses three seconds at most`, () => {
    const bench = new DriverBench(chip);
    for (let restarts = 0; restarts < 10; restarts++) {
      bench.run(1800, 20_630);
      bench.restart();
    }
    bench.assertCounted({ missing: 10 * (1.5 + countOf(chip)), surplus: countOf(chip) });
  });
}

for (const [chip, bits] of Object.entries({
  ade7953: 24,
  bl0906: 24,
  bl0939: 24,
  bl0942: 24,
  cse7761: 24,
  cse7766: 16,
}))
  test(`${chip}: a wrap of its counter loses nothing`, () => {
    const bench = new DriverBench(chip);
    bench.chip.countOffset = 2 ** bits - 50;
    bench.advance(3000);
    bench.notices.length = bench.wattHours = 0;
    bench.run(3600, 600_000);
    bench.assertCounted({ missing: countOf(chip) });
    assert.deepEqual(bench.notices, []);
  });

for (const chip of ["ade7953", "ade7953 on SPI", "bl0906", "cse7761", "pzem004t"])
  test(`${chip}: with one byte in 300 damaged, the total is whole and nearly every reading arrives`, () => {
    const random = seededRandom(77);
    const bench = new DriverBench(chip);
    bench.run(1500, 3000);
    for (const wire of bench.chip.chips ?? [bench.chip.line])
      wire.noise = () => (random() < 1 / 300 ? 1 << Math.floor(random() * 8) : 0);
    for (let second = 0; second < 1200; second++) assertNear(bench.advance(1000).power, 1500, SHARE);
    assert.ok(bench.samples > 1050, `${bench.samples} samples`);
    bench.assertCounted({ missing: countOf(chip) });
  });

for (const chip of ["bl0939", "bl0942", "cse7766", "pzem004t"]) {
  test(`${chip}: junk between its frames is skipped and counted, and adds no energy`, () => {
    const random = seededRandom(14829);
    const bench = new DriverBench(chip);
    const { line } = bench.chip;
    const send = line.send.bind(line);
    const junk = () =>
      Uint8Array.from(
        { length: random() * 9 },
        () => [0x55, 0x5a][Math.floor(random() * 6)] ?? random() * 256,
      );
    line.send = (bytes) => {
      if (random() < 0.1) bytes[Math.floor(random() * bytes.length)] ^= 1 << Math.floor(random() * 8);
      if (line.idle) send(Uint8Array.of(...junk(), ...bytes));
    };
    for (let second = 0; second < 3600; second++) {
      const { voltage, power } = bench.advance(1000);
      assertNear(voltage, 230, SHARE);
      assert.equal(power, 0);
    }
    assert.ok(bench.samples > 3000);
    assert.equal(bench.wattHours + bench.reverseWattHours, 0);
    assert.ok(bench.notices.includes("1000 damaged frames so far"), bench.notices.join());
  });
}
