import { test } from "node:test";
import { eventually } from "../support/common.js";
import { startDevice } from "../support/device.js";
import { needsChromium, openPhone } from "./phone.js";

/** Longer than a slider waits for the device's report. */
const REST_MS = 1500;

for (const { profile, label, command, reported, isVertical } of [
  {
    profile: "fan-maxxfan",
    label: "Speed",
    command: (level) => ({ level }),
    reported: ({ level }) => level,
    isVertical: true,
  },
  {
    profile: "fan-tuya",
    label: "Brightness",
    command: (brightness) => ({ brightness }),
    reported: ({ brightness }) => brightness,
  },
  {
    profile: "cover",
    label: "Cover: position",
    command: (position) => ({ cover: { position } }),
    reported: ({ cover }) => cover.position,
  },
])
  test(
    `the slider "${label}" stays under a resting finger, and then follows the device`,
    needsChromium,
    async (t) => {
      const device = await startDevice(t, "--profile", profile);
      const { page, field } = await openPhone(t, device);
      const slider = field(label);
      await slider.scrollIntoViewIfNeeded();
      const { x, y, width, height } = await slider.boundingBox();
      const [min, max] = await slider.evaluate((input) => [Number(input.min), Number(input.max || 100)]);
      const moveTo = (share) =>
        isVertical
          ? page.mouse.move(x + width / 2, y + height * (0.99 - 0.98 * share))
          : page.mouse.move(x + width * (0.01 + 0.98 * share), y + height / 2);
      const drag = async (...shares) => {
        await moveTo(shares[0]);
        await page.mouse.down();
        for (const share of shares.slice(1)) await moveTo(share);
      };
      const reaches = (value) =>
        eventually(async () => reported(await device.state()) === value || !(await device.advance(2000)));

      await drag(0.5, 1);
      await page.mouse.up();
      await drag(1, 0);
      await reaches(max);
      await page.waitForTimeout(REST_MS);
      await page.mouse.up();
      await reaches(min);

      // A browser reports no change for a drag that ends where it began.
      await drag(0, 0.5, 0);
      await page.mouse.up();
      await device.set(command(max));
      await reaches(max);
      await eventually(async () => Number(await slider.inputValue()) === max);
    },
  );
