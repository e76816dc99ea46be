import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually } from "../../../support/common.js";
import { reservePort } from "../../../support/ports.js";
import { startDevice } from "../../../support/device.js";
import { adopt } from "../support/esphome.js";
import { needsChromium, openPhone } from "../../../browser/phone.js";

test("the app makes an ESPHome key that works, and shows it once", needsChromium, async (t) => {
  const device = await startDevice(t);
  const port = await reservePort();
  await device.configure({ esphome: { port } });
  const phone = await openPhone(t, device);
  await phone.live();
  await phone.visit("Settings");
  await phone.fold("ESPHome API");
  await phone.press("Make a key");
  const key = await phone.field("New key").inputValue();
  const { client, entities } = await adopt(t, port, key);
  assert.ok(entities.relay);

  await phone.page.reload();
  await phone.fold("ESPHome API");
  await phone.press("Make a key");
  await phone.sees("Home Assistant loses the device");
  assert.equal(await phone.field("New key").count(), 0);
  assert.equal(client.connected, true);
  await phone.press("Replace the key");
  assert.notEqual(await phone.field("New key").inputValue(), key);
  await eventually(() => !client.connected);
});
