import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually } from "../../../support/common.js";
import { needsChromium, openPhone } from "../../../browser/phone.js";
import { startDevice } from "../../../support/device.js";

test("a thermostat is set", needsChromium, async (t) => {
  const device = await startDevice(t, "--profile", "thermostat");
  await device.bench("temperature", { celsius: 18 });
  const phone = await openPhone(t, device);
  await phone.field("Mode").selectOption("heat");
  await phone.press("Warmer");
  await phone.sees("°C now · heating");
  assert.equal(await phone.page.getByText("Temperature", { exact: true }).count(), 0);
  await eventually(async () => (await device.state()).climate.target === 20.5);
  assert.equal((await device.state()).climate.mode, "heat");

  // After an edit that was undone, the box follows the device again.
  const shows = (text) => eventually(async () => (await phone.field("Target").inputValue()) === text);
  await shows("20.5");
  for (const key of ["End", "1", "Backspace", "Tab"]) await phone.field("Target").press(key);
  await device.set({ climate: { target: 23 } });
  await shows("23");

  await phone.visit("Settings");
  await phone.fold("Thermostat");
  await phone.fill("Temperature entity", "sensor.living_room");
  await phone.press("Save");
  await phone.alerted("this device has no “sensor.living_room”");
  await phone.fill("Temperature entity", "Probe_temperature");
  await phone.press("Save");
  await eventually(async () => (await device.get("/settings")).thermostat.sensor === "probe_temperature");
});
