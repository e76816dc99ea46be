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

test("a changed or emptied discovery prefix leaves no message behind, even while the broker is away", () => {
  const rig = startRig();
  const announced = () => ["homeassistant", "ha"].map((prefix) => retainedUnder(rig, prefix).length);
  rig.configure({ mqtt: { discoveryPrefix: "ha" } });
  rig.advance(1000);
  assert.deepEqual(announced(), [0, 1]);
  rig.broker.up = false;
  rig.configure({ mqtt: { discoveryPrefix: "" } });
  rig.advance(1000);
  rig.broker.up = true;
  rig.powerCut();
  assert.deepEqual(announced(), [0, 0]);
  rig.configure({ mqtt: { discoveryPrefix: null } });
  rig.advance(1000);
  assert.deepEqual(announced(), [1, 0]);
});

for (const [what, options] of Object.entries({
  "an entity that is gone": {},
  "a fan that is gone": { profile: "fan-maxxfan" },
  "with discovery off, an entity that is gone": {
    settings: { mqtt: { url: "broker.test", discoveryPrefix: "" } },
  },
}))
  test(`${what} leaves no state behind`, () => {
    const rig = startRig(options);
    rig.ok("PUT", "/profile", "cover");
    rig.advance(10_000);
    const ids = [...rig.ok("GET", "/entities").map(({ id }) => id), "availability"];
    assert.deepEqual(
      retainedUnder(rig, RIG_TOPIC).filter(([topic]) => !ids.includes(topic.split("/").at(-1))),
      [],
    );
    assert.ok(rig.sent("/config").every((text) => !JSON.parse(text).cmps.speed));
  });

test("a second fan does not take the first one's plain topics from its backup, unless it replaces it", () => {
  const first = startRig({ profile: "fan-maxxfan", settings: { fanTopics: { active: "van/on" } } });
  const second = startRig({ profile: "fan-maxxfan", mac: "020000000002" });
  const backup = first.ok("GET", "/backup");
  assert.deepEqual(second.ok("POST", "/restore", backup).leftOut, ["fanTopics.active"]);
  second.advance(1000);
  assert.deepEqual(second.sent("van/on"), []);
  second.ok("POST", "/restore?replace=1", backup);
  second.advance(1000);
  assert.deepEqual(second.sent("van/on"), ["0"]);
});

test("a currency that changes while discovery is sent does not garble it", () => {
  const rig = startRig({ settings: { tariff: { price: 1, currency: "kr" } } });
  rig.broker.published = [];
  rig.broker.stalled = true;
  rig.broker.send("homeassistant/status", "online");
  rig.configure({ tariff: { currency: "SEK" } });
  rig.broker.stalled = false;
  rig.broker.client?.acknowledge();
  rig.advance(5000);
  assert.deepEqual(
    rig.sent("/config").map((text) => JSON.parse(text).cmps.cost_total.unit_of_meas),
    ["SEK"],
  );
});

test("a price near zero is taken as Home Assistant writes it", () => {
  const rig = startRig();
  for (const text of ["1e-05", "-7.5e-05"]) {
    rig.broker.send(`${RIG_TOPIC}/price/set`, text);
    assert.equal(rig.state().price, Number(text));
  }
});

test("a template's long name is not cut within an emoji, which would void the discovery message", () => {
  const rig = startRig();
  const start = "x".repeat(36);
  rig.ok("PUT", "/profile", { NAME: `${start}🔌 plug`, GPIO: [0, 0, 0, 0, 224, ...Array(31).fill(0)] });
  rig.advance(10_000);
  assert.equal(JSON.parse(rig.sent("/config").at(-1)).dev.mdl, `${start}...`);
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
    ["a\ud83d", /half a character/],
    ["å".repeat(33), /64 bytes/],
  ])
    assert.match(rig.call("PATCH", "/settings", { mqtt: { topic } }).body.error, reason);
});
