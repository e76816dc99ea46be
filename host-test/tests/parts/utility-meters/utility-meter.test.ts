import assert from "node:assert/strict";
import { test } from "node:test";
import { CODES, ROWS, SENSORS } from "../../../../modules/features/utility-meters/sensors.js";
import { seededRandom } from "../../../board/random.js";
import { entry, SERVER_ID, signed, smlFile, unsigned } from "../../../board/parts/utility-meters/sml.js";
import { assertNear, needsShared } from "../../support/common.js";
import { assertValidDiscovery } from "../../support/discovery-rules.js";
import { startRig } from "../../support/rig.js";
import { assertHolds, startMeter } from "./support/meter-rig.js";
import { encrypted, KEY, realStreams, telegram } from "./support/utility-meter.js";

const IMPORT = [1, 0, 1, 8, 0, 255];

test("sensor ids are distinct, and the tables can be indexed by a byte", () => {
  assert.equal(Object.keys(ROWS).length, SENSORS.length);
  assert.ok(CODES.length < 255);
});

for (const protocol of ["dsmr", "sml"]) {
  test(`${protocol}: import and export reach the totals and the history, through a power cut`, () => {
    const rig = startMeter(protocol);
    rig.advance(5000);
    rig.load({ current: 10 });
    rig.advance(300_000);
    rig.powerCut();
    rig.load({ current: 4, powerFactor: -1 });
    rig.advance(300_000);
    assertHolds(rig.state(), { power: -920, voltage_l1: 230, fault: false });
    rig.load({});
    rig.advance(120_000);
    const { energy, energy_export } = rig.state();
    assertNear(energy * 1000, rig.device.mains.importedWh, 0.01);
    assertNear(energy_export * 1000, rig.device.mains.exportedWh, 0.02);
    assert.deepEqual([rig.used("energy"), rig.used("export")], [energy, energy_export]);
    assertHolds(rig.ok("GET", "/history")[2], { power: 2300, voltage: 230 });
  });

  test(`${protocol}: every real meter gets totals and a discovery message that holds`, needsShared, () => {
    for (const { name, bytes, key, frames } of realStreams(protocol)) {
      const rig = startMeter(protocol, { key });
      rig.send(bytes);
      assertValidDiscovery("homeassistant/device/x/config", rig.announced().at(-1));
      const { energy, energy_export, heat } = rig.state();
      assert.equal(typeof (energy ?? energy_export ?? heat), frames ? "number" : "undefined", name);
      assert.deepEqual(
        rig.log.filter((line) => line.startsWith("E ")),
        [],
        name,
      );
    }
  });
}

test("values are exact in the state and on MQTT, sums and differences included", () => {
  const rig = startMeter("dsmr");
  const totals = ["1-0:1.8.1(060000.1*kWh)", "1-0:1.8.2(00052185.7825309*kWh)", "1-0:2.8.0(006545766*Wh)"];
  rig.send(telegram(...totals, "1-0:1.7.0(01.23456*kW)", "1-0:2.7.0(01.23455*kW)"));
  const expected = {
    energy: "112185.8825309",
    energy_export: "6545.766",
    power: "0.01",
    power_import: "1234.56",
  };
  for (const [id, text] of Object.entries(expected)) {
    assert.equal(rig.sent(`/${id}`).at(-1), text);
    assert.equal(String(rig.state()[id]), text);
  }
});

test("a value with more digits than a double holds becomes text rather than rounded", () => {
  const rig = startMeter("sml");
  rig.send(smlFile([entry(IMPORT, unsigned(8, 2n ** 64n - 1n), 30, -1)]));
  assert.equal(rig.sent("/energy").at(-1), "1844674407370955.1615");
});

test("an M-Bus channel's medium follows from its device type and its unit", () => {
  const rig = startMeter("dsmr");
  const channel = (n, type, value) => [`0-${n}:24.1.0(${type})`, `0-${n}:24.2.1(270101000000W)(${value})`];
  rig.send(
    telegram(
      ...channel(1, "007", "1.5*m3"),
      ...channel(2, "003", "00000000"),
      ...channel(3, "004", "240.860*GJ"),
      ...channel(4, "003", "812.345*m3"),
      "0-4:96.1.0(4741533031)",
      "0-0:98.1.0(2)(1-0:1.6.0)(1-0:1.6.0)(2W)(2W)(03.695*kW)(2W)(2W)(05.980*kW)",
      "1-0:77.7.7(7*furlong)",
    ),
  );
  const expected = { water: 1.5, gas2: undefined, heat3: 240.86, gas4: 812.345, mbus_id4: "GAS01" };
  assertHolds(rig.state(), { ...expected, demand_peak_13_months: 5980 });
  assertHolds(rig.announced().at(-1).cmps.water, { dev_cla: "water", unit_of_meas: "m³" });
  assert.deepEqual(rig.meter().values["1-0:77.7.7"], { value: "7", unit: "furlong" });
});

test("sensors are announced once, and a restart does not withdraw them until they are forgotten", () => {
  const rig = startMeter("dsmr");
  rig.board.meter.large = true;
  rig.advance(20_000);
  assert.equal(Object.keys(rig.meter().values).length, 60);
  assert.equal(rig.announced().length, 2);
  const { cmps } = rig.announced()[1];
  assert.deepEqual([cmps.energy.en, cmps.sags_l1.en], [undefined, false]);
  rig.board.meter.large = false;
  rig.powerCut();
  assert.deepEqual(rig.announced()[2].cmps, cmps);
  rig.advance(5000);
  rig.set({ forget_sensors: true });
  rig.advance(10_000);
  assertHolds(rig.state(), { water2: undefined, gas: 812.345 });
  assert.ok(!rig.announced().at(-1).cmps.water2);
});

test("silence is a fault: measurements become unknown and totals stand", () => {
  const rig = startMeter("sml");
  rig.load({ current: 10 });
  rig.advance(400_000);
  rig.board.meter.silent = true;
  rig.advance(2000);
  const { energy } = rig.state();
  rig.advance(60_000);
  assertHolds(rig.state(), { power: null, energy, fault: true });
  assert.match(rig.meter().problem, /no frames/);
  rig.board.meter.silent = false;
  rig.advance(2000);
  assertHolds(rig.state(), { power: 2300, fault: false });
});

test("a bad checksum is counted and changes nothing", () => {
  const rig = startMeter("dsmr");
  rig.send(telegram("1-0:1.8.0(1*kWh)"));
  rig.send(Buffer.from(String(Buffer.from(telegram("1-0:1.8.0(2*kWh)"))).replace("2*", "3*")));
  assertHolds(rig.meter(), { frames: 1, errors: 1, values: { "1-0:1.8.0": { value: "1", unit: "kWh" } } });
  assert.equal(rig.state().energy, 1);
});

test("on a meter with no checksum, flipped bits never change a total or add a sensor", () => {
  const rig = startMeter("dsmr", { baud: 9600, bits: "7E1", polarity: "inverted" });
  const { line } = rig.board.meter;
  const random = seededRandom(7);
  line.format = { baud: 9600, dataBits: 7, parity: "even", inverted: true };
  rig.load({ current: 10 });
  rig.advance(30_000);
  const ids = Object.keys(rig.state());
  line.noise = () => (random() < 0.002 ? 1 << Math.floor(8 * random()) : 0);
  for (let count = 0, before = 0; count < 1000; count++) {
    rig.advance(10_000);
    const { energy, energy_export } = rig.state();
    assert.ok(energy >= before && energy * 1000 <= rig.device.mains.importedWh, `${before}, then ${energy}`);
    assert.equal(energy_export, 0);
    before = energy;
  }
  assert.ok(rig.meter().errors > 300 && rig.meter().frames > 300);
  assertNear(rig.state().energy * 1000, rig.device.mains.importedWh, 0.01);
  assert.deepEqual(Object.keys(rig.state()), ids);
});

test("with the checksum off, a wrong parity is accepted too", () => {
  const rig = startMeter("dsmr", { baud: 9600, bits: "7E1", polarity: "normal" });
  rig.board.meter.line.format = { baud: 9600, dataBits: 7, parity: "odd" };
  rig.advance(30_000);
  assert.equal(rig.meter().frames, 0);
  rig.configure({ meter: { checksum: false } });
  rig.advance(30_000);
  assert.ok(rig.meter().frames > 0);
});

test("a sum of tariffs is not reported from a frame that lacks one", () => {
  const rig = startMeter("dsmr");
  rig.send(telegram("1-0:1.8.1(1*kWh)", "1-0:1.8.2(2*kWh)"));
  rig.send(telegram("1-0:1.8.1(1.5*kWh)"));
  assertHolds(rig.state(), { energy: 3, energy_tariff1: 1.5 });
});

for (const [protocol, format, line] of [
  ["dsmr", { baud: 115200 }, "115200 8N1 normal"],
  ["dsmr", { baud: 9600, dataBits: 7, parity: "even" }, "9600 7E1 normal"],
  ["sml", { baud: 9600, inverted: true }, "9600 8N1 inverted"],
]) {
  test(`${protocol} at ${line} is found, and remembered`, () => {
    const rig = startMeter(protocol);
    rig.board.meter.line.format = format;
    rig.load({ current: 1 });
    rig.advance(120_000);
    assertHolds(rig.meter(), { line, problem: null });
    assertHolds(rig.state(), { power: 230, fault: false });
    rig.powerCut();
    assert.equal(rig.meter().line, line);
  });
}

test("a format that is set by hand is kept to", () => {
  const rig = startMeter("sml", { baud: 4800, bits: "8n1", polarity: "normal" });
  rig.advance(100_000);
  assertHolds(rig.meter(), { line: "4800 8N1 normal", frames: 0 });
  rig.board.meter.line.format = { baud: 4800 };
  rig.advance(5000);
  assert.ok(rig.meter().frames > 0);
});

test("the request pin asks for a telegram once an interval", () => {
  const rig = startMeter("dsmr", { requestInterval: 120 });
  rig.advance(600_000);
  assert.deepEqual([rig.meter().frames, rig.board.pins.level(5)], [5, 0]);
  assertHolds(rig.state(), { power: 0, fault: false });
  rig.configure({ meter: { requestInterval: 0 } });
  assert.equal(rig.board.pins.level(5), 1);
});

test("a server id keeps other meters out", () => {
  const rig = startMeter("sml", { serverId: Buffer.from(SERVER_ID).toString("hex").toUpperCase() });
  rig.send(smlFile([entry(IMPORT, signed(2, 1000), 30)]));
  rig.send(smlFile([entry(IMPORT, signed(2, 2000), 30)], [1, 2, 3]));
  assert.deepEqual([rig.meter().frames, rig.state().energy], [1, 1]);
});

test("a second key works, a wrong one is a fault, and keys are never shown", () => {
  const authKey = "ab".repeat(16);
  const rig = startMeter("dsmr", { key: KEY });
  const frame = encrypted(telegram("1-0:1.8.0(1*kWh)"), KEY, authKey);
  rig.send(Buffer.concat([frame, frame]));
  assertHolds(rig.meter(), { frames: 0, errors: 2 });
  assert.equal(rig.state().fault, true);
  assert.match(
    rig.call("PATCH", "/settings", { meter: { key: "12" } }).body.error,
    /^meter.key: must be 32 hex/,
  );
  assert.doesNotMatch(JSON.stringify(rig.configure({ meter: { authKey } })), /abab|0a0b/);
  rig.send(frame);
  assertHolds(rig.state(), { energy: 1, fault: false });
});

test("a board with no utility meter says so", () => {
  assert.equal(startRig().call("GET", "/meter").status, 404);
});
