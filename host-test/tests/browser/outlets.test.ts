import assert from "node:assert/strict";
import { test } from "node:test";
import { assertNear } from "../support/common.js";
import { startDevice } from "../support/device.js";
import { needsChromium, openPhone } from "./phone.js";

test("Home adds up six outlets, and the guide calibrates one of them", needsChromium, async (t) => {
  const device = await startDevice(t, "--profile", "meter-bl0906");
  await device.bench("load", { outlet: 6, current: 4 });
  await device.advance(3000);
  const phone = await openPhone(t, device);
  const { page } = phone;
  await page.locator(".large", { hasText: "Power, all outlets" }).getByText(/920/).first().waitFor();

  await page.evaluate('location.hash = "#/settings"');
  await page.getByText("Calibration", { exact: true }).click();
  await page.getByLabel("Only the outlet that has the load").check();
  await phone.fill("This load is (W)", "966");
  await phone.press("Measure");
  await phone.sees("Nothing is saved yet");
  await phone.press("Save the calibration");
  await phone.sees("Calibrated.");
  const { calibration, calibration6 } = await device.get("/settings");
  assert.deepEqual(Object.values(calibration), [0, 0, 0, 0]);
  assertNear(calibration6.current, 5, 0.01);
});
