/** What the broker is told agrees with itself, and with a clock that was put right. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { RIG_EPOCH_MS } from "../../board/rig.js";
import { startRig } from "../support/rig.js";

test("an alarm that still waits follows a correction of the clock", () => {
  const settings = { protection: { maxPower: 1000 }, relay: { powerOn: "on" }, time: { server: "" } };
  const rig = startRig({ settings });
  rig.broker.up = false;
  rig.broker.client.drop();
  rig.ok("POST", "/time", { epochMs: Date.UTC(2036, 1, 7) });
  rig.load({ current: 10 });
  rig.advance(10_000);
  rig.ok("POST", "/time", { epochMs: RIG_EPOCH_MS });
  rig.broker.up = true;
  rig.advance(120_000);
  assert.match(JSON.parse(rig.sent("/alarm")[0]).time, /^2027-01-04T11:59/);
});

test("today's energy is never published above the total", () => {
  const rig = startRig({ settings: { relay: { powerOn: "on" } } });
  rig.load({ current: 6 });
  for (let second = 0; second < 900; second++) {
    rig.advance(1000);
    const [total, today] = ["/energy", "/energy_today"].map((topic) => Number(rig.sent(topic).at(-1)) || 0);
    assert.ok(today <= total, `${today} beside ${total}`);
  }
});
