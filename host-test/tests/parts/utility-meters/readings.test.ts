import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { reflectedCrc } from "../../../board/parts/utility-meters/crc.js";
import { entry, signed, smlFile, unsigned } from "../../../board/parts/utility-meters/sml.js";
import { needsShared, SHARED } from "../../support/common.js";
import { assertHolds, startMeter } from "./support/meter-rig.js";
import { realStreams, telegram } from "./support/utility-meter.js";

const total = (c, status, e = 0) =>
  entry([1, 0, c, 8, e, 255], unsigned(4, 1000), 30, 0, unsigned(4, status));
const watts = (c, value, e = 0) => entry([1, 0, c, 7, e, 255], signed(4, value), 27);
const captured = (name) => readFileSync(join(SHARED, "streams", name));

function stateAfter(protocol, bytes) {
  const rig = startMeter(protocol);
  rig.send(bytes);
  return rig.state();
}

test("an SML meter's status word gives unsigned powers their direction", () => {
  for (const [entries, expected] of [
    [[total(1, 0x1b0), watts(15, 126)], { power: -126, power_absolute: 126 }],
    [[total(1, 0x182), watts(15, 137)], { power: 137 }],
    [[watts(15, 800), total(1, 0x1a2), total(2, 0x1a2)], { power: -800 }],
    [[total(1, 0x182), total(2, 0x182), watts(15, 800)], { power: 800 }],
    [[total(1, 0x1a0, 1), watts(1, 14)], { power: -14, power_import: -14 }],
    [[total(1, 0x1a2), watts(16, -30), watts(36, 10), watts(56, -40)], { power: -30, power_l1: 10 }],
    [[total(1, 0x1a2), watts(15, 30), watts(35, 10), watts(55, 20)], { power_l1: -10, power_l2: -20 }],
    [
      [total(1, 0x1c6904), watts(16, 90), watts(36, 10), watts(56, 60), watts(76, 40)],
      { power: -90, power_l1: 10, power_l2: -60, power_l3: -40 },
    ],
    [[total(2, 0x82, 1), watts(1, -5632, 1)], { power: -5632 }],
  ])
    assertHolds(stateAfter("sml", smlFile(entries)), expected);
});

test("each phase of a P1 meter has a power with a sign", () => {
  const lines = ["21.7.0(00.000", "22.7.0(00.676", "41.7.0(00.033", "42.7.0(00.000"];
  const state = stateAfter("dsmr", telegram(...lines.map((line) => `1-0:${line}*kW)`)));
  assertHolds(state, { power_l1: -676, power_l2: 33, power_export_l1: 676 });
});

test("in every real stream, power has the sign of the total that rises", needsShared, () => {
  // One-way meters and single frames have no rising total to tell it.
  const feedingIn = /delivery|feed-in|_neg|MT175_D1A52|hu_eon|xmx_gas|kaifa_b|_export|e360_a/;
  const others = readdirSync(join(SHARED, "streams")).filter((name) => /^(sml|p1)-/.test(name));
  let rising = 0;
  for (const protocol of ["dsmr", "sml"]) {
    const mine = others.filter((name) => name.startsWith("sml") === (protocol === "sml"));
    for (const { name, bytes, key } of [
      ...realStreams(protocol),
      ...mine.map((name) => ({ name, bytes: captured(name) })),
    ]) {
      const rig = startMeter(protocol, { key });
      rig.send(bytes);
      const state = rig.state();
      if (!state.power) continue;
      assert.equal(state.power < 0, feedingIn.test(name), name);
      const rose = (id) => state[id] > Number(rig.sent(`/${id}`)[0]);
      if (rose("energy") || rose("energy_export")) {
        rising++;
        assert.equal(state.power < 0, rose("energy_export"), name);
      }
      if (state.power_l3 === undefined) continue;
      assert.equal(state.power_l1 + state.power_l2 + state.power_l3 < 0, state.power < 0, name);
    }
  }
  assert.ok(rising >= 10, `${rising}`);
});

test("a frame that has only the imported power does not hide feed-in", () => {
  const rig = startMeter("dsmr");
  rig.send(telegram("1-0:1.7.0(0*kW)", "1-0:2.7.0(2*kW)"));
  rig.send(telegram("1-0:1.7.0(0*kW)"));
  assert.equal(rig.state().power, -2000);
  rig.send(telegram("1-0:1.7.0(1*kW)"));
  assert.equal(rig.state().power, 1000);
});

test("padding is not text", () => {
  for (const [message, expected] of [
    ["\xff".repeat(1024), undefined],
    ["FF".repeat(1024), undefined],
    ["00".repeat(16), undefined],
    [`Hello${"\xff".repeat(1019)}`, "Hello"],
    [`48656C6C6F${"FF".repeat(1019)}`, "Hello"],
    ["48656C6C6F0000", "Hello"],
  ]) {
    const body = Buffer.from(`/TST5\r\n\r\n1-0:1.8.0(1*kWh)\r\n0-0:96.13.0(${message})\r\n!`, "latin1");
    const crc = reflectedCrc(body, 0xa001, 0).toString(16).padStart(4, "0");
    const state = stateAfter("dsmr", Buffer.concat([body, Buffer.from(`${crc}\r\n`)]));
    assertHolds(state, { energy: 1, message_long: expected });
  }
});

test("a value that is out of range or a placeholder replaces nothing and adds no sensor", () => {
  const rig = startMeter("dsmr");
  rig.send(telegram("0-0:96.1.1(414243)", "1-0:32.7.0(230*V)", "1-0:1.7.0(1*kW)", "1-0:2.7.0(0*kW)"));
  rig.send(
    telegram(
      "0-0:96.1.1()",
      "1-0:32.7.0(6553.5*V)",
      "1-0:1.7.0(4294967.295*kW)",
      "1-0:2.7.0(0*kW)",
      "1-0:13.7.0(4.556)",
      "1-0:14.7.0(655.35*Hz)",
      "1-0:31.4.0(999*A)",
      "0-0:17.0.0(999.9*kW)",
      "0-1:24.2.3(632525252525W)(00012.000*m3)",
    ),
  );
  const state = rig.state();
  assertHolds(state, { equipment_id: "ABC", voltage_l1: 230, power: 1000 });
  for (const id of ["power_factor", "frequency", "current_limit_l1", "power_limit", "gas"])
    assert.equal(state[id], undefined, id);
});

test("the tariff is also a number, and a silent meter has neither it nor a clock", () => {
  const rig = startMeter("dsmr");
  rig.send(telegram("0-0:1.0.0(270101000000W)", "0-0:96.14.0(0002)"));
  assertHolds(rig.state(), { tariff: "0002", active_tariff: "2" });
  rig.advance(61_000);
  assertHolds(rig.state(), { tariff: null, active_tariff: null, timestamp: null });
});

test("ripple is sent twice a minute, and a load's start and stop at once", () => {
  for (const protocol of ["dsmr", "sml"]) {
    const rig = startMeter(protocol);
    rig.load({ current: 4 });
    rig.advance(10_000);
    const before = rig.broker.published.length;
    for (let second = 0; second < 30; second++) {
      rig.load({ current: 4 + (second % 3) * 0.02, voltage: 230 + (second % 2) * 0.2 });
      rig.advance(1000);
    }
    assert.ok(rig.broker.published.length - before < 10, `${rig.broker.published.length - before}`);
    for (const current of [4.5, 4, 0, 0.02]) {
      rig.load({ current });
      rig.advance(2000);
      assert.ok(Math.abs(rig.sent("/power").at(-1) - 230 * current) < 1, `${current} A`);
    }
    rig.load({ current: 0.04 });
    rig.advance(2000);
    assert.equal(Math.round(rig.state().power), 9);
    rig.advance(30_000);
    assert.equal(Math.round(rig.sent("/power").at(-1)), 9);
  }
});

test("Swiss codes count as the usual ones, unless those are there too", () => {
  const swiss = ["1-1:1.8.1(10*kWh)", "1-1:1.8.2(5*kWh)", "1-1:2.8.1(3*kWh)", "1-1:1.7.0(0*kW)"];
  const state = stateAfter("dsmr", telegram(...swiss, "1-1:2.7.0(0.4*kW)", "1-1:32.7.0(231*V)"));
  assertHolds(state, { energy: 15, energy_export: 3, power: -400, voltage_l1: 231 });
  assertHolds(stateAfter("dsmr", telegram(...swiss, "1-0:1.8.1(20*kWh)")), { energy_tariff1: 20 });
});

test("Israel's tariffs make the totals", needsShared, () => {
  assertHolds(stateAfter("dsmr", captured("p1-israel-kaifa.bin")), {
    energy: 32_893.155,
    energy_tariff3: 25_605.254,
    energy_export: 0,
    active_tariff: "3",
  });
});

test("bytes of no known protocol are not blamed on the wiring", () => {
  for (const protocol of ["dsmr", "sml"]) {
    const rig = startMeter(protocol);
    for (let count = 0; count < 15; count++) {
      rig.send(Uint8Array.of(0x68, 3, 3, 0x68, 0x53, 0xff, 0, 0x52, 0x16));
      rig.advance(5000);
    }
    assert.match(rig.meter().problem, /^bytes arrive/);
    rig.advance(180_000);
    assert.match(rig.meter().problem, /check the wiring/);
  }
});
