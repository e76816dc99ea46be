import assert from "node:assert/strict";
import { test } from "node:test";
import { assertValidDiscovery } from "../support/discovery-rules.js";
import { RIG_ID, RIG_TOPIC, startRig } from "../support/rig.js";

test("small changes wait for the heartbeat, and large ones do not", () => {
  const rig = startRig();
  rig.broker.published = [];
  rig.load({ voltage: 230.3 });
  rig.advance(30_000);
  assert.deepEqual(rig.sent("/voltage"), []);
  rig.advance(30_000);
  assert.deepEqual(rig.sent("/voltage"), ["230.3"]);
  rig.load({ voltage: 231 });
  rig.advance(2000);
  assert.deepEqual(rig.sent("/voltage"), ["230.3", "231"]);
});

test("behind a stalled broker the newest state wins, and events are bounded", () => {
  const rig = startRig({ settings: { button: { toggle: "never" } } });
  rig.broker.stalled = true;
  for (let step = 0; step < 200; step++) {
    rig.load({ voltage: 100 + step });
    rig.press(80);
    rig.advance(2000);
  }
  rig.broker.published = [];
  rig.broker.stalled = false;
  rig.broker.client.acknowledge();
  rig.advance(10);
  assert.deepEqual(rig.sent("/voltage"), ["299"]);
  assert.equal(rig.sent("/button").length, 8);
});

test("it retries for ever, backing off to one attempt in 15 to 30 s", () => {
  const rig = startRig();
  rig.broker.up = false;
  rig.broker.client.drop();
  rig.advance(1000);
  assert.ok(rig.broker.attempts >= 2);
  rig.advance(3_600_000);
  assert.ok(rig.broker.attempts > 120 && rig.broker.attempts < 250, String(rig.broker.attempts));
  assert.ok(rig.log.length < 8, "one outage is not a line for each attempt");
  rig.broker.up = true;
  rig.advance(30_000);
  assert.equal(rig.broker.retained.get(`${RIG_TOPIC}/availability`), "online");
});

test("a user's name stays text, and topics can be moved", () => {
  const rig = startRig();
  const name = 'Bob\'s "#1" plug/+ {{ 7*7 }} ü';
  rig.configure({ device: { name }, mqtt: { topic: "home/kitchen plug/", discoveryPrefix: "ha" } });
  rig.advance(100);
  const topic = `ha/device/${RIG_ID}/config`;
  const config = JSON.parse(rig.broker.retained.get(topic));
  assertValidDiscovery(topic, config);
  assert.deepEqual([config.dev.name, config.cmps.relay.cmd_t], [name, "home/kitchen plug/relay/set"]);
  assert.equal(rig.broker.retained.get(`${RIG_TOPIC}/availability`), "");
  rig.broker.send(config.cmps.relay.cmd_t, "TOGGLE");
  assert.equal(rig.relay.closed, true);
});

test("with no broker set, it makes no attempt and shows green", () => {
  const rig = startRig({ settings: { mqtt: {} } });
  rig.advance(60_100);
  assert.deepEqual(
    [rig.broker.attempts, rig.board.lamps.green.lit, rig.board.lamps.red.lit],
    [0, true, false],
  );
});

test("an exception in the link leaves the relay and the meter working", () => {
  const rig = startRig();
  rig.broker.client.write = () => assert.fail("a broken client");
  rig.load({ current: 1 });
  rig.set({ relay: true });
  rig.advance(5000);
  assert.deepEqual([rig.device.boots, rig.state().current, rig.sent("/current").at(-1)], [1, 1, "1"]);
});
