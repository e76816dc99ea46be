import assert from "node:assert/strict";
import { test } from "node:test";
import { startRig, unpoweredRig } from "../../support/rig.js";

const PINS = { rx: 4, tx: 5 };
const entity = (dp, type, kind, more) => ({ dp, type, kind, id: `dp${dp}`, name: `Point ${dp}`, ...more });
const bytes = (hex) => [...Buffer.from(hex.replaceAll(" ", ""), "hex")];
const NO_CLIMATE = { mode: null, target: null, current: null, action: null, preset: null };

function start(profile, settings) {
  const rig = startRig({ profile, settings });
  const { mcu } = rig.board.tuya;
  rig.advance(2000);
  /** The state after a report that the product's own logic knows nothing of. */
  const report = (hex) => {
    mcu.send(7, bytes(hex));
    rig.advance(400);
    return rig.state();
  };
  return { rig, mcu, report };
}

test("a negative number that was sent in 16 bits is negative, where only that makes sense", () => {
  const { report } = start("thermostat-tuya");
  assert.equal(report("03 02 0004 0000fffe").climate.current, -1);
  assert.equal(report("03 02 0004 fffffffc").climate.current, -2);
  assert.equal(report("66 02 0004 0000fff6").floor_temperature, -5);

  const entities = [
    entity(1, "value", "sensor", { unit: "°C", scale: 0.01 }),
    entity(2, "value", "number", { min: -9, max: 9 }),
    entity(3, "value", "sensor", { unit: "W" }),
  ];
  const own = start({ tuya: { ...PINS, entities } });
  const { dp1, dp2, dp3 } = own.report("01 02 0004 0000ff38 02 02 0004 0000fffd 03 02 0004 0000fffd");
  assert.deepEqual([dp1, dp2, dp3], [-2, -3, 65533]);
});

test("a value that cannot be true leaves the good one for a minute, and then it is unknown", () => {
  const { rig, report } = start("thermostat-tuya");
  const good = report("01 01 0001 00 02 02 0004 0000002a 03 02 0004 00000025 66 02 0004 00000030");
  for (const bad of [
    "03 02 0004 00007fff",
    "03 02 0004 80000000",
    "03 02 0004 00008000",
    "02 02 0004 00000000",
    "02 02 0004 000000ff",
    "66 02 0004 000000ff",
    "01 01 0001 ff",
    "05 01 0001 02",
  ]) {
    const { climate, eco, floor_temperature: floor } = report(bad);
    assert.deepEqual([climate, eco, floor], [good.climate, false, 24], bad);
  }
  assert.equal(rig.log.filter((line) => /data point 3: 32767 /.test(line)).length, 1);
  report("02 02 0004 0000002c");
  rig.advance(60_000);
  assert.deepEqual(rig.state().climate, { ...NO_CLIMATE, target: 22, preset: "schedule" });
  assert.equal(report("03 02 0004 00000026").climate.current, 19);
});

test("a fan takes no speed or direction that it does not have, and a total does not fall at once", () => {
  const { report } = start("fan-tuya");
  report("01 01 0001 01 03 02 0004 00000004 0a 02 0004 00000032");
  const state = report("03 02 0004 000000ff 04 04 0001 07 0a 02 0004 000003e8");
  assert.deepEqual([state.level, state.direction, state.brightness], [4, 0, 50]);

  const entities = [
    entity(1, "value", "sensor", { stateClass: "total_increasing" }),
    entity(2, "value", "sensor", { deviceClass: "humidity", unit: "%" }),
  ];
  const own = start({ tuya: { ...PINS, entities } });
  own.report("01 02 0004 00001000 02 02 0004 00000032");
  const { dp1, dp2 } = own.report("01 02 0004 00000000 02 02 0004 000000ff");
  assert.deepEqual([dp1, dp2], [4096, 50]);
});

test("nothing is taken of a report whose lengths do not add up, and padding is no data point", () => {
  const { rig, report } = start("fan-tuya");
  report("0a 02 0004 00000032");
  assert.equal(report("0a 02 0004 0000 0009 01 0001 01").brightness, 50);
  assert.equal(report("0a 02 0002 0007").brightness, 50);
  assert.equal(report("0a 02 0004 00000008 00000000 00").brightness, 8);
  const { errors, unmapped } = rig.ok("GET", "/data-points");
  assert.deepEqual([errors, unmapped.map(({ dp }) => dp)], [2, [101, 110]]);
});

test("text loses its padding, is cut between characters, and must be UTF-8", () => {
  const { report } = start({ tuya: { ...PINS, entities: [entity(1, "string", "sensor")] } });
  assert.equal(report("01 03 0006 4f4b 2000ffff").dp1, "OK");
  assert.equal(report("01 03 0002 41c3").dp1, "OK");
  assert.equal(report(`01 03 0100 ${"c3bc".repeat(128)}`).dp1, `${"ü".repeat(125)}...`);
});

test("nothing is shown of an MCU that has not answered, or has fallen silent", () => {
  for (const [profile, unknown] of [
    ["thermostat-tuya", { climate: NO_CLIMATE, eco: null }],
    ["fan-tuya", { active: null, speed: null, level: null, direction: null, light: null }],
  ]) {
    const rig = unpoweredRig({ profile });
    const { mcu } = rig.board.tuya;
    const shown = () => Object.fromEntries(Object.keys(unknown).map((id) => [id, rig.state()[id]]));
    mcu.silent = true;
    rig.device.powerOn();
    rig.advance(4000);
    assert.deepEqual(shown(), unknown);
    mcu.silent = false;
    rig.advance(6000);
    const alive = shown();
    assert.doesNotMatch(JSON.stringify(alive).replace('"action":null', ""), /null/);
    mcu.silent = true;
    rig.advance(20_000);
    assert.deepEqual(shown(), unknown);
    mcu.silent = false;
    rig.advance(6000);
    assert.deepEqual([shown(), mcu.writes], [alive, 0]);
  }
});

test("the preset none, which Home Assistant always offers, is manual or changes nothing", () => {
  const { rig } = start("thermostat-tuya");
  rig.set({ "climate.preset": "none" });
  rig.advance(500);
  assert.equal(rig.state().climate.preset, "manual");

  const climate = { power: { dp: 1 }, target: { dp: 2 }, preset: { dp: 4, names: ["home", "away"] } };
  const own = start({ tuya: { ...PINS, climate } });
  own.rig.set({ "climate.preset": "none" });
  own.rig.advance(500);
  assert.deepEqual([own.rig.state().climate.preset, own.mcu.writes], ["home", 0]);
});

test("°F and an offset are converted both ways", () => {
  const climate = {
    power: { dp: 1 },
    target: { dp: 2, fahrenheit: true },
    current: { dp: 3, fahrenheit: true },
  };
  const entities = [
    entity(4, "enum", "number", { offset: -9, min: -9, max: 9 }),
    entity(5, "value", "sensor", { scale: 0.1, offset: -40, fahrenheit: true }),
  ];
  const { rig, mcu, report } = start({ tuya: { ...PINS, climate, entities } });
  const state = report("02 02 0004 0000004f 03 02 0004 0000003b 05 02 0004 000002d0");
  assert.deepEqual([state.climate.target, state.climate.current, state.dp4, state.dp5], [26.11, 15, -9, 0]);
  assert.equal(rig.ok("GET", "/entities").find(({ id }) => id === "dp5").unit, "°C");
  for (let fahrenheit = 41; fahrenheit <= 95; fahrenheit++) {
    rig.set({ "climate.target": (fahrenheit - 32) / 1.8 });
    rig.advance(200);
    assert.equal(mcu.number(2), fahrenheit);
  }
  rig.set({ dp4: -2 });
  rig.advance(200);
  assert.deepEqual([mcu.number(4), rig.state().dp4], [7, -2]);
});

test("several values are cut from one data point, but none from one that is too short", () => {
  const entities = [
    entity(6, "raw", "sensor", { id: "volts", start: 0, length: 2, scale: 0.1 }),
    entity(6, "raw", "sensor", { id: "amperes", start: 2, length: 3, scale: 0.001 }),
    entity(6, "raw", "sensor", { id: "watts", start: 5, length: 3, signed: true }),
    entity(7, "raw", "sensor", { start: 1, length: 2, endianness: "little" }),
    entity(7, "raw", "binary_sensor", { id: "flag", start: 0, mask: 2 }),
  ];
  const { rig, report } = start({ tuya: { ...PINS, entities } });
  const phase = ({ volts, amperes, watts }) => [volts, amperes, watts];
  assert.deepEqual(phase(rig.state()), [null, null, null]);
  assert.deepEqual(phase(report("06 00 0008 08fd 0007d0 fffe34")), [230.1, 2, -460]);
  assert.deepEqual(phase(report("06 00 0005 0100 000001")), [230.1, 2, -460]);
  assert.deepEqual(phase(report("06 00 0008 ffff 0003e8 0000e6")), [230.1, 1, 230]);
  const { dp7, flag } = report("07 00 0003 06 3412");
  assert.deepEqual([dp7, flag], [0x1234, true]);
});

test("keys that do not go together are refused with the cause", () => {
  const { rig } = start("fan-tuya");
  for (const [mapping, error] of [
    [entity(1, "raw", "text", { start: 0 }), /start: is for a sensor or a binary_sensor/],
    [entity(1, "value", "sensor", { start: 3, length: 2 }), /start: .* has only 4 bytes/],
    [entity(1, "raw", "sensor", { signed: true }), /start: is required/],
    [entity(1, "raw", "sensor", { offset: 1 }), /need a number/],
    [entity(1, "value", "sensor", { fahrenheit: true, unit: "°F" }), /unit: is °C/],
    [entity(1, "enum", "number", { offset: 5, min: 0, max: 9 }), /does not fit the type enum/],
    [entity(1, "value", "sensor", { min: 5, max: 1 }), /min: must be below max/],
  ])
    assert.match(rig.call("PUT", "/profile", { tuya: { ...PINS, entities: [mapping] } }).body.error, error);
});

test("the MCU is told the time again after daylight saving, a step, and a step that it missed", () => {
  const { rig, mcu } = start("thermostat-tuya", { time: { zone: "CET-1CEST,M3.5.0,M10.5.0/3", server: "" } });
  const told = (command) => mcu.heard.filter((frame) => frame.command === command).map(({ data }) => data);
  mcu.send(0x0c);
  rig.advance(100);
  rig.ok("POST", "/time", { epochMs: Date.UTC(2027, 2, 28, 0, 58) });
  rig.advance(100);
  assert.deepEqual(told(0x0c).at(-1), [1, 27, 3, 28, 0, 58, 0]);
  mcu.heard.length = 0;
  rig.advance(300_000);
  assert.deepEqual([mcu.time.slice(0, 5), told(0x1c).length], [[27, 3, 28, 3, 0], 1]);

  mcu.silent = true;
  rig.advance(20_000);
  rig.ok("POST", "/time", { epochMs: Date.UTC(2028, 0, 5, 12) });
  rig.advance(1000);
  mcu.send = (
    (send) => (command, data) =>
      command !== 0x1c && send(command, data)
  )(mcu.send.bind(mcu));
  mcu.silent = false;
  rig.advance(6000);
  assert.deepEqual(mcu.time.slice(0, 5), [28, 1, 5, 13, 0]);
});
