import assert from "node:assert/strict";
import { test } from "node:test";
import { RIG_TOPIC, startRig } from "../support/rig.js";

const retainedUnder = (rig, base) =>
  [...rig.broker.retained].filter(([topic, payload]) => topic.startsWith(`${base}/`) && payload !== "");

test("another device's last will on our topic is put right at once, or by the heartbeat", () => {
  const rig = startRig();
  const topic = `${RIG_TOPIC}/availability`;
  rig.broker.retained.set(topic, "offline");
  rig.broker.send(topic, "offline");
  assert.equal(rig.broker.retained.get(topic), "online");
  rig.broker.retained.set(topic, "offline");
  rig.advance(60_000);
  assert.equal(rig.broker.retained.get(topic), "online");
});

test("a changed base topic leaves nothing behind, even if it is changed while the broker is away", () => {
  const rig = startRig();
  const count = retainedUnder(rig, RIG_TOPIC).length;
  rig.configure({ mqtt: { topic: "home/washer" } });
  rig.advance(1000);
  assert.deepEqual([retainedUnder(rig, RIG_TOPIC), retainedUnder(rig, "home/washer").length], [[], count]);
  rig.broker.up = false;
  rig.configure({ mqtt: { topic: "home/dryer", discoveryPrefix: "" } });
  rig.advance(1000);
  rig.broker.up = true;
  rig.powerCut();
  assert.deepEqual([retainedUnder(rig, "home/washer"), retainedUnder(rig, "home/dryer").length], [[], count]);
  rig.broker.published = [];
  rig.powerCut();
  assert.deepEqual(
    rig.broker.published.filter(({ topic }) => !topic.startsWith("home/dryer/")),
    [],
  );
});

test("an entity that is gone leaves no state behind", () => {
  const rig = startRig();
  rig.ok("PUT", "/profile", "cover");
  rig.advance(10_000);
  const ids = [...rig.ok("GET", "/entities").map(({ id }) => id), "availability"];
  assert.deepEqual(
    retainedUnder(rig, RIG_TOPIC).filter(([topic]) => !ids.includes(topic.split("/").at(-1))),
    [],
  );
});

test("a base topic may have any letters, and start with a slash", () => {
  const rig = startRig();
  for (const topic of ["hem/kök/tvättmaskin", "/home/plug", "家/🔌", "å".repeat(32)]) {
    rig.configure({ mqtt: { topic } });
    rig.advance(1000);
    const { cmps } = JSON.parse(rig.sent("/config").at(-1));
    const closed = rig.relay.closed;
    rig.broker.send(cmps.relay.cmd_t, "TOGGLE");
    rig.advance(1000);
    assert.equal(rig.broker.retained.get(`${topic}/relay`), closed ? "OFF" : "ON");
  }
  for (const [topic, reason] of [
    ["/", /more than a slash/],
    ["$SYS/a", /start with \$/],
    ["a\u0085b", /control character/],
    ["a\uffffb", /U\+FFFF/],
    ["a\ud83d", /U\+D83D/],
    ["å".repeat(33), /64 bytes/],
  ])
    assert.match(rig.call("PATCH", "/settings", { mqtt: { topic } }).body.error, reason);
});
