import assert from "node:assert/strict";
import { test } from "node:test";
import { RIG_TOPIC, startRig } from "../support/rig.js";

function crash(rig, times, uptime = 4000) {
  for (let count = 0; count < times; count++) {
    rig.device.crash("no such thing");
    rig.advance(uptime);
  }
}

test("why the firmware died is reported after the restart, once", () => {
  const rig = startRig();
  crash(rig, 1);
  assert.equal(rig.broker.retained.get(`${RIG_TOPIC}/reset_reason`), "crash: Error: no such thing");
  for (const [reset, reason] of [
    [() => rig.device.reset("software"), "crash: unknown"],
    [() => rig.device.reset("watchdog"), "crash: watchdog"],
    [() => rig.set({ restart: true }), "software"],
    [() => rig.device.reset("power-on"), "power-on"],
  ]) {
    reset();
    rig.advance(5000);
    assert.equal(rig.state().reset_reason, reason);
  }
});

test("five failed boots in a row start a safe mode that serves, and leaves the relay alone", () => {
  const rig = startRig();
  rig.set({ relay: true });
  crash(rig, 4);
  assert.equal(rig.state().safe_mode, false);
  crash(rig, 1);
  const { safe_mode, fault, power } = rig.state();
  assert.deepEqual(
    [safe_mode, fault, power, rig.broker.client, rig.relay.moves],
    [true, true, undefined, undefined, 1],
  );
  assert.equal(rig.configure({ mqtt: { url: "other" } }).mqtt.url, "mqtt://other:1883");
  rig.advance(31 * 60_000);
  assert.deepEqual([rig.state().safe_mode, rig.state().voltage, rig.relay.moves], [false, 230, 1]);
});

test("crashes with a healthy minute between them, and power cuts, do not add up", () => {
  const rig = startRig();
  crash(rig, 8, 61_000);
  const writes = (rig.powerCut(), rig.device.storage.storeWrites);
  for (let count = 0; count < 8; count++) rig.powerCut();
  assert.deepEqual([rig.state().safe_mode, rig.device.storage.storeWrites], [false, writes]);
});
