import assert from "node:assert/strict";
import { test } from "node:test";
import { Joining } from "../../../modules/platform/esp32/joining.js";
import { Boot } from "../../board/boot.js";
import { VirtualClock } from "../../board/clock.js";

/** On a radio that behaves as the SDK's: leaving a network or an attempt is reported later, as a failure is. */
function start() {
  const clock = new VirtualClock();
  const events = [];
  let current;
  let attempt;
  const radio = {
    reportAfterMs: 1,
    disconnect() {
      if (current) clock.set(() => joining.onMessage("disconnect", 0), radio.reportAfterMs);
      current = undefined;
      clock.clear(attempt);
    },
    connect({ ssid, password }) {
      radio.disconnect();
      if (ssid === "") throw new Error("ssid required");
      current = ssid;
      attempt = clock.set(() => {
        if (password === "right") return joining.onMessage("gotIP");
        current = undefined;
        joining.onMessage("disconnect", -1);
      }, 2500);
    },
  };
  const joining = new Joining(radio, new Boot(clock, assert.ifError).timers);
  joining.onEvent = (event) => events.push(`${event} ${current ?? "-"}`);
  const join = (ssid, password, ms = 5000) => (joining.join(ssid, password), clock.advance(ms));
  return { clock, events, join, joining, radio };
}

test("the end of the last network or attempt is not taken for the failure of the next", () => {
  const { events, join, radio } = start();
  join("home", "right");
  join("other", "right");
  join("slow", "right", 1000);
  radio.reportAfterMs = 150;
  join("home", "wrong");
  assert.deepEqual(events, ["up home", "up other", "rejected -"]);
});

test("a loss is reported, a refused join ends in an event, and leaving cancels a join that waits", () => {
  const { clock, events, join, joining } = start();
  join("home", "right");
  joining.onMessage("disconnect", 0);
  join("", "right");
  for (const ms of [0, 150]) {
    join("other", "right", ms);
    joining.leave();
    clock.advance(5000);
  }
  assert.deepEqual(events, ["up home", "down home", "down -"]);
});
