import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually } from "../../../support/common.js";
import { startDevice } from "../../../support/device.js";
import { needsChromium, openPhone } from "../../../browser/phone.js";

test("an owner watches a data point change, and maps it", needsChromium, async (t) => {
  const device = await startDevice(t, "--profile", "fan-tuya");
  const phone = await openPhone(t, device);
  await phone.visit("Points");
  const point = phone.page.getByRole("group", { name: "Data point 20", exact: true });
  await device.bench("mcu", { dp: 20, type: "value", value: 215 });
  await point.getByText("215").waitFor();
  await device.bench("mcu", { dp: 20, value: 220 });
  await point.getByText("was 215").waitFor();
  assert.ok(await phone.page.evaluate("document.documentElement.scrollWidth <= innerWidth"));

  await point.getByRole("button", { name: "Map…" }).click();
  await phone.fill("Name", "Room air");
  await phone.fill("Scale", "tenth");
  await phone.press("Save and restart");
  await phone.alerted("scale: must be a number");
  await phone.fill("Scale", "0,1");
  await phone.press("Save and restart");
  await eventually(async () => (await device.state()).dp20 === 22);
  await point.waitFor({ state: "detached" });
  await phone.live();
  await phone.visit("Home");
  await phone.page.getByText("Room air", { exact: true }).waitFor();
});
