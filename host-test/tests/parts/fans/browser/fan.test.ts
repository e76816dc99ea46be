import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually } from "../../../support/common.js";
import { needsChromium, openPhone } from "../../../browser/phone.js";
import { startDevice } from "../../../support/device.js";

test("a fan's slider is dragged, and its three buttons work", needsChromium, async (t) => {
  const device = await startDevice(t, "--profile", "fan-maxxfan");
  const phone = await openPhone(t, device);
  const { mouse } = phone.page;
  const fan = (expected) =>
    eventually(async () => {
      const truth = (await device.advance(8000)).fan;
      assert.deepEqual(truth, { ...truth, ...expected });
      return truth;
    });
  await phone.live();
  const { x, y, width, height } = await phone.field("Speed").boundingBox();
  const drag = async (from, to) => {
    await mouse.move(x + width / 2, y + height * (0.95 - 0.09 * from));
    await mouse.down();
    await mouse.move(x + width / 2, y + height * (0.95 - 0.09 * to), { steps: 5 });
    await mouse.up();
  };
  assert.ok(height > 2 * width);
  await drag(0, 7);
  await fan({ running: true, speed: 7 });
  await phone.sees("7 / 10");
  for (const name of ["Reverse", "Auto", "Lid"]) await phone.press(name);
  await fan({ reverse: true, auto: true, lidOpen: false });
  await phone.page.getByRole("button", { name: "Auto", pressed: true }).click();
  await drag(7, 0);
  await fan({ running: false, auto: false });

  const bar = await phone.page.locator(".fan-slider").boundingBox();
  for (const level of [1, 5, 10, 2]) {
    await mouse.click(bar.x + bar.width / 2, bar.y + bar.height * (1 - (level - 0.5) / 10));
    await fan({ running: true, speed: level });
  }
  for (const checked of [true, false]) {
    await phone.page.getByRole("switch", { name: "Fan", checked }).click();
    await fan({ running: !checked });
  }
});
