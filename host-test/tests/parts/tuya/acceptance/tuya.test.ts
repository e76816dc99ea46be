import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually } from "../../../support/common.js";
import { startDevice } from "../../../support/device.js";

/** Lets time pass until `read` gives what is expected. */
const settles = (device, read, expected) =>
  eventually(async () => {
    await device.advance(2000);
    assert.deepEqual(await read(), expected);
    return true;
  });

test("thermostat-tuya is set, follows its own buttons, and outlasts a restart of the MCU", async (t) => {
  const device = await startDevice(t, "--profile", "thermostat-tuya");
  const climate = async () => (await device.state()).climate;
  await device.bench("temperature", { celsius: 18.5 });
  await device.set({ climate: { mode: "heat", target: 22.5, preset: "manual" } });
  const expected = { mode: "heat", target: 22.5, current: 18.5, action: null, preset: "manual" };
  await settles(device, climate, expected);
  const { mcu } = await device.truth();
  assert.deepEqual([mcu.thermostat, mcu.writes], [{ on: true, target: 22.5, heating: true }, 3]);

  await device.bench("mcu", { silent: true });
  await settles(device, climate, { mode: null, target: null, current: null, action: null, preset: null });
  await device.bench("mcu", { dp: 2, value: 33 });
  await device.bench("mcu", { silent: false, restart: true, baud: 115200 });
  await settles(device, climate, { ...expected, target: 16.5 });
  await device.call("POST", "/time", { epochMs: Date.UTC(2030, 5, 15, 12) });
  await settles(device, async () => (await device.truth()).mcu.time?.slice(0, 4), [30, 6, 15, 12]);
  assert.equal((await device.truth()).mcu.writes, 3);
});

test("an unmapped data point is listed, and a new profile maps it while the fan runs on", async (t) => {
  const device = await startDevice(t, "--profile", "fan-tuya");
  const listed = async () => (await device.get("/data-points")).unmapped.find(({ dp }) => dp === 103);
  await device.set({ level: 4 });
  await device.bench("mcu", { dp: 103, type: "value", value: -215 });
  await settles(device, listed, { dp: 103, type: "value", value: -215, bytes: 4 });

  const profile = await device.get("/profile");
  profile.tuya.entities.push({ dp: 103, type: "value", kind: "sensor", id: "air", name: "Air", scale: 0.1 });
  assert.equal((await device.call("PUT", "/profile", profile)).status, 200);
  await settles(device, async () => (await device.state()).air, -21.5);
  const { fan, mcu } = await device.truth();
  assert.deepEqual([await listed(), fan.running, fan.speed, mcu.writes], [undefined, true, 4, 2]);
});
