import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually } from "../../../support/common.js";
import { needsChromium, openPhone } from "../../../browser/phone.js";
import { startDevice } from "../../../support/device.js";

test("a cover is opened, and sent to a position", needsChromium, async (t) => {
  const device = await startDevice(t, "--profile", "cover");
  const phone = await openPhone(t, device);
  await phone.press("Open");
  await phone.sees("opening");
  await phone.field("Cover: position").fill("30");
  await eventually(
    async () => (await device.advance(5000)) && (await device.state()).cover.operation === "idle",
  );
  assert.equal((await device.state()).cover.position, 30);
});
