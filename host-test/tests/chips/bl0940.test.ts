import assert from "node:assert/strict";
import { test } from "node:test";
import { bl0940References } from "../../../drivers/meters/bl0940-calibration.js";
import { assertNear, capturedFrames, needsShared, seededRandom } from "../support/common.js";
import { inject, startMeter } from "./bench.js";

const withMeter = (meter = {}) => startMeter("bl0940", meter);

/** What a chip with no load has in its other fields. */
const IDLE = { 1: 0x3f2, 7: 0x27e, 13: 0x1ac, 19: 0x102, 28: 0x1ba, 31: 0x3fe };

/** A packet for the read command 58, from byte offset to 24-bit value. */
function packet(fields) {
  const bytes = Buffer.alloc(35);
  bytes[0] = 0x55;
  for (const [at, value] of Object.entries({ ...IDLE, ...fields }))
    bytes.writeUIntLE(Math.round(value) & 0xffffff, Number(at), 3);
  bytes[34] = ~bytes.reduce((sum, byte) => sum + byte, 0x58);
  return bytes;
}

test("real captured frames decode", needsShared, () => {
  const frames = capturedFrames("BL0940");
  assert.equal(frames.length, 4);
  for (const { bytes, reported } of frames) {
    const state = inject(withMeter({ legacyMode: true }), bytes);
    assert.ok(Math.abs(state.voltage - bytes.readUIntLE(10, 3) / 33000) < 0.006);
    if (!reported) continue;
    assertNear(state.voltage, reported.vRmsRaw / 33000, 0.0001);
    assertNear(state.current, reported.iRmsRaw / 275000, 0.001);
    assertNear(state.power, reported.wattRaw / 1430, 0.001);
    assert.deepEqual([state.temperature, state.external_temperature], [40.4, null]);
  }
});

test("references follow from the schematic, from each other, or are taken as given", () => {
  const near = (calibration, expected) =>
    Object.values(bl0940References(calibration)).forEach((value, at) =>
      assertNear(value, expected[at], 0.0001),
    );
  near({}, [17158.92, 266013.14, 713.105, 6120.63]);
  near({ legacyMode: true }, [33000, 275000, 1430, 12121.2]);
  near({ legacyMode: true, voltageReference: 30000 }, [30000, 275000, 1430, 12121.2]);
  near({ resistorShunt: 2, resistorOne: 1, resistorTwo: 999 }, [65624.8, 532026.3, 5454.57, 46817]);
  near({ referenceVoltage: 2.436 }, [8579.46, 133006.57, 178.276, 1530.16]);
  near({ voltageReference: 33000, currentReference: 275000 }, [33000, 275000, 1417.77, 12168.9]);
  near({ powerReference: 1430 }, [17158.92, 266013.14, 1430, 12273.8]);
  near({ energyReference: 5000 }, [17158.92, 266013.14, 713.105, 5000]);
});

test("both command variants are set up, and set up again after a reset of the chip", () => {
  for (const variant of [{}, { legacyMode: true }, { readCommand: "0x50", writeCommand: "0xA0" }]) {
    const rig = withMeter({ ...variant, mainsHz: 60 });
    const registers = () => [0x18, 0x1b, 0x1a].map((register) => rig.board.meter.registers.get(register));
    assert.deepEqual(registers(), [0x200, 0x47ff, 0]);
    rig.load({ current: 10 });
    rig.advance(60_000);
    rig.board.meter.reset();
    rig.advance(3000);
    assert.deepEqual(registers(), [0x200, 0x47ff, 0]);
    assert.equal(rig.state().voltage, 230);
  }
});

test("a reset of the chip adds nothing, and a wrap loses nothing", () => {
  const rig = withMeter();
  rig.board.meter.countOffset = 2 ** 24 - 100;
  rig.advance(5000);
  rig.load({ current: 10 });
  rig.advance(600_000);
  rig.board.meter.reset();
  rig.advance(600_000);
  const missing = rig.device.mains.importedWh - rig.state().energy * 1000;
  assert.ok(missing >= 0 && missing < 3, `${missing} Wh missing`);
});

test("a silent chip gives unknown readings and a fault; its energy is caught up afterwards", () => {
  const rig = withMeter();
  rig.load({ current: 5 });
  rig.advance(10_000);
  rig.board.meter.silent = true;
  rig.advance(4000);
  const { voltage, current, power, temperature, fault, energy } = rig.state();
  assert.deepEqual([voltage, current, power, temperature, fault], [null, null, null, null, true]);
  assert.ok(energy > 0);
  rig.advance(3_600_000);
  rig.board.meter.silent = false;
  rig.advance(2000);
  assert.equal(rig.state().fault, false);
  assertNear(rig.state().energy * 1000, rig.device.mains.importedWh, 0.002);
});

test("it finds a packet after any junk, and takes no damaged or impossible one", () => {
  const random = seededRandom(940);
  const rig = withMeter();
  for (let volts = 100; volts < 200; volts++) {
    const junk = Array.from({ length: random() * 60 }, () => (random() < 0.3 ? 0x55 : random() * 256));
    const damaged = packet({ 10: 300 * 17158.92 });
    damaged[Math.floor(random() * 35)] ^= 1 << Math.floor(random() * 8);
    const impossible = [packet({ 10: 0xffffff }), packet({ 10: 230 * 17158.92, 16: 2000 * 713 })][volts % 2];
    assert.equal(
      inject(rig, [...junk, ...packet({ 10: volts * 17158.92 }), ...damaged, ...impossible]).voltage,
      volts,
    );
  }
});

test("it asks once a second", () => {
  const rig = withMeter();
  const { line } = rig.board.meter;
  const chip = line.onBytes;
  let requests = 0;
  line.onBytes = (bytes, at) => ((requests += Number(bytes[1] === 0xaa)), chip(bytes, at));
  rig.advance(120_000);
  assert.equal(requests, 120);
});

test("both temperatures", () => {
  const rig = withMeter({ ntc: { ohms: 10000, seriesOhms: 30000 } });
  rig.device.mains.celsius = 61;
  rig.board.meter.externalInput = 512;
  rig.advance(2000);
  assertNear(rig.state().temperature, 61, 0.005);
  assert.equal(rig.state().external_temperature, 25);
});

test("a shunt that is wired backwards still counts", () => {
  const rig = withMeter();
  rig.load({ current: 4, powerFactor: -1 });
  rig.advance(3_600_000);
  assertNear(rig.state().power, 920, 0.001);
  assertNear(rig.state().energy, 0.92, 0.003);
});

test("a bidirectional one counts export apart", () => {
  const rig = withMeter({ bidirectional: true });
  for (const powerFactor of [1, -0.5]) {
    rig.load({ current: 10, powerFactor });
    rig.advance(600_000);
  }
  assertNear(rig.state().power, -1150, 0.001);
  assertNear(rig.state().energy, 2.3 / 6, 0.005);
  assertNear(rig.state().energy_export, 1.15 / 6, 0.01);
});
