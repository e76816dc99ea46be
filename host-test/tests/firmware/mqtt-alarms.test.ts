import assert from "node:assert/strict";
import { test } from "node:test";
import { startRig } from "../support/rig.js";

const MINUTE = 60_000;

/** A plug, and a Home Assistant that hears only what is published while it is there. */
function start(mqtt = {}) {
  const rig = startRig({
    settings: { protection: { maxPower: 1000, holdTime: 0 }, mqtt: { url: "broker.test", ...mqtt } },
  });
  const accept = rig.broker.accept.bind(rig.broker);
  const assistant = { there: true, heard: [] };
  rig.broker.accept = (message) => {
    if (assistant.there && message.topic.endsWith("/alarm"))
      assistant.heard.push(JSON.parse(message.payload).event_type);
    accept(message);
  };
  const say = (status) => {
    assistant.there = status === "online";
    rig.broker.send("homeassistant/status", status);
    rig.advance(100);
  };
  const trip = () => {
    rig.load({ current: 10 });
    rig.set({ relay: true });
    rig.advance(3000);
    rig.load({ current: 0 });
    assert.equal(rig.state().protection, "overpower");
  };
  const setBroker = (up) => {
    rig.broker.up = up;
    if (!up) rig.broker.client.drop();
    while (up && !rig.broker.client) rig.advance(100);
  };
  rig.advance(MINUTE);
  return { rig, assistant, say, trip, setBroker };
}

test("an alarm waits while Home Assistant is offline, and comes once, after its entity is back", () => {
  const { rig, assistant, say, trip } = start();
  say("offline");
  trip();
  rig.advance(5 * MINUTE);
  assert.deepEqual(rig.sent("/alarm"), []);
  say("online");
  assert.deepEqual(
    rig.broker.published.slice(-2).map(({ topic }) => topic.split("/").at(-1)),
    ["availability", "alarm"],
  );
  say("offline");
  say("online");
  assert.deepEqual(assistant.heard, ["raised"]);
});

test("it outlasts power cuts and a long absence", () => {
  const { rig, assistant, say, trip } = start();
  say("offline");
  trip();
  for (const minutes of [15, 1, 120]) {
    rig.advance(minutes * MINUTE);
    rig.powerCut();
  }
  rig.advance(MINUTE);
  rig.set({ reset_protection: true });
  say("online");
  assert.deepEqual(assistant.heard, ["raised", "resolved"]);
});

test("it arrives if Home Assistant came back while the plug was off", () => {
  const { rig, assistant, say, trip } = start();
  say("offline");
  trip();
  rig.advance(15 * MINUTE);
  assistant.there = true;
  for (let boot = 0; boot < 2; boot++) {
    rig.powerCut();
    rig.advance(21_000);
    assert.deepEqual(assistant.heard, ["raised"]);
  }
});

for (const seconds of [5, 300])
  test(`it arrives once if Home Assistant is back ${seconds} s after the broker`, () => {
    const { rig, assistant, say, trip, setBroker } = start();
    setBroker(false);
    assistant.there = false;
    trip();
    setBroker(true);
    rig.advance(seconds * 1000);
    say("online");
    rig.advance(MINUTE);
    assert.deepEqual(assistant.heard, ["raised"]);
  });

test("one that has arrived is not repeated after a restart of Home Assistant or of the broker", () => {
  const restarts = [
    ({ say }) => say("offline"),
    ({ setBroker }) => [false, true].forEach(setBroker),
    ({ rig }) => rig.advance(61 * MINUTE),
  ];
  for (const restart of restarts) {
    const home = start();
    home.trip();
    assert.deepEqual(home.assistant.heard, ["raised"]);
    restart(home);
    home.say("online");
    home.rig.advance(MINUTE);
    assert.deepEqual(home.assistant.heard, ["raised"]);
  }
});

test("a broker with no Home Assistant gets it: at once with discovery off, and also after a last offline", () => {
  for (const [discoveryPrefix, ms] of [
    ["", 100],
    ["homeassistant", 20_100],
  ]) {
    const { rig, trip, setBroker } = start({ discoveryPrefix });
    setBroker(false);
    trip();
    setBroker(true);
    rig.advance(ms);
    assert.equal(rig.sent("/alarm").length, 1);
    rig.powerCut();
    rig.advance(120 * MINUTE);
    assert.equal(rig.sent("/alarm").length, 1);
  }
  const { rig, say, trip } = start();
  say("offline");
  trip();
  rig.advance(10 * MINUTE);
  assert.equal(rig.sent("/alarm").length, 1);
});

test("past twelve the oldest are dropped, and the rest keep their order", () => {
  const { rig, assistant, say, trip } = start();
  say("offline");
  rig.advance(11 * MINUTE);
  for (let count = 0; count < 8; count++) {
    trip();
    rig.set({ reset_protection: true });
  }
  rig.broker.published = [];
  say("online");
  assert.deepEqual(
    rig.sent("/alarm").map((text) => JSON.parse(text).id),
    [3, 3, 4, 4, 5, 5, 6, 6, 7, 7, 8, 8],
  );
  assert.equal(assistant.heard[0], "raised");
});
