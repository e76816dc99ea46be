import assert from "node:assert/strict";
import { test } from "node:test";
import { assertNear, capturedFrames, needsShared } from "../support/common.js";
import { inject, startMeter } from "./bench.js";

test("a real captured frame decodes", needsShared, () => {
  const [{ bytes, reported }] = capturedFrames("BL0939");
  const state = inject(startMeter("bl0939"), bytes);
  assertNear(state.voltage, reported.vRmsRaw / 17159, 0.0001);
  assertNear(state.current2, reported.ibRmsRaw / 266013, 0.001);
  assertNear(state.power2, reported.wattBRaw / 713, 0.001);
  assert.deepEqual([state.current, state.power, state.temperature], [0, 0, 38.7]);
});

test("each channel measures what its own relay carries", () => {
  const rig = startMeter("bl0939", {}, { relays: [{ pin: 4 }, { pin: 5 }] });
  rig.load({ current: 10 });
  rig.set({ relay: false, relay2: true });
  rig.advance(600_000);
  assert.equal(rig.state().power, 0);
  assertNear(rig.state().power2, 2300, 0.001);
  rig.set({ relay: true });
  rig.advance(600_000);
  const { energy, energy2 } = rig.state();
  assertNear(energy, 2.3 / 6, 0.005);
  assertNear(energy2, 2.3 / 3, 0.005);
  assertNear(1000 * (energy + energy2), rig.device.mains.importedWh, 0.005);
});

test("it is set up at its own address", () => {
  assert.equal(startMeter("bl0939", { mainsHz: 60 }).board.meter.registers.get(0x18), 0x200);
});

test("names say which outlet a reading is of, and that the periods are of both", () => {
  const entities = startMeter("bl0939", {}, { relays: [{ pin: 4 }, { pin: 5 }] }).ok("GET", "/entities");
  assert.deepEqual(
    ["relay", "power", "power2", "energy", "protection", "voltage", "energy_month"].map(
      (id) => entities.find((each) => each.id === id).name,
    ),
    [
      "Relay 1",
      "Power 1",
      "Power 2",
      "Energy 1",
      "Protection 1",
      "Voltage",
      "Energy this month, all outlets",
    ],
  );
});
