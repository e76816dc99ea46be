import assert from "node:assert/strict";
import { test } from "node:test";
import { needsChromium, openPhone } from "../../../browser/phone.js";
import { eventually } from "../../../support/common.js";
import { startDevice } from "../../../support/device.js";

test("a fan's lamp is switched and dimmed", needsChromium, async (t) => {
  const device = await startDevice(t, "--profile", "fan-tuya");
  const phone = await openPhone(t, device);
  await phone.live();
  await phone.page.getByRole("switch", { name: "Light", checked: false }).click();
  await phone.page.getByRole("slider", { name: "Brightness" }).fill("40");
  await eventually(async () => {
    const { lamp, brightness } = await device.get("/state");
    assert.deepEqual([lamp, brightness], [true, 40]);
    return true;
  });
});
