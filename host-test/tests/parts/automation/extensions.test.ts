import assert from "node:assert/strict";
import { test } from "node:test";
import { startRig } from "../../support/rig.js";

test("an extension declares entities, reacts to others and keeps values", () => {
  const counter = (wattlet) => {
    const count = wattlet.add(
      { id: "closings", name: "Closings", kind: "sensor" },
      wattlet.load("count") ?? 0,
    );
    wattlet.on("relay", (on) => {
      if (!on) return;
      count.report(count.value + 1);
      wattlet.save("count", count.value);
      wattlet.publish("zähler", `${wattlet.get("closings")}`);
      wattlet.after(5000, () => wattlet.set("relay", false));
    });
  };
  const rig = startRig({ extensions: [counter] });
  for (let count = 0; count < 12; count++) {
    rig.set({ relay: true });
    rig.advance(6000);
  }
  rig.advance(30_000);
  rig.powerCut();
  assert.deepEqual([rig.state().closings, rig.sent("zähler").at(-1), rig.relay.moves], [12, "12", 24]);
});

test("whatever an extension gets wrong, the relay and the other extensions go on", async () => {
  const fail = () => {
    throw new Error("oops");
  };
  const sound = (wattlet) => wattlet.add({ id: "sound", name: "Sound", kind: "sensor" }, 1);
  for (const [extension, reason] of [
    [fail, /oops/],
    [async () => fail(), /oops/],
    [(wattlet) => wattlet.every(10, fail), /stopped: 10 errors/],
    [(wattlet) => wattlet.on("relay", fail), /oops/],
    [(wattlet) => wattlet.on("led", () => wattlet.set("led", "toggle")), /triggers itself/],
    [(wattlet) => wattlet.add({ id: "relay", name: "Mine", kind: "switch" }), /is taken/],
    [(wattlet) => wattlet.add({ id: "a/#", name: "Mine", kind: "switch" }), /cannot be an id/],
    [(wattlet) => wattlet.add({ id: "n", name: "Mine", kind: "number" }), /n: needs min/],
    [(wattlet) => Array.from({ length: 9 }, () => wattlet.every(1000, () => {})), /more than 8 timers/],
    [(wattlet) => wattlet.save("big", "x".repeat(2000)), /more than 1024 bytes/],
    [(wattlet) => wattlet.uart(), /the profile has none/],
    [(wattlet) => wattlet.publish("a/+", ""), /must not hold/],
  ]) {
    const rig = startRig({ extensions: [extension, sound] });
    rig.set({ relay: true, led: false });
    await null;
    assert.match(rig.log.join("\n"), new RegExp(`E .*extension: .*${reason.source}`));
    assert.deepEqual([rig.relay.closed, rig.state().sound, rig.device.crashes], [true, 1, 0]);
  }
});

test("an extension cannot switch on against the protection", () => {
  const rig = startRig({
    extensions: [(wattlet) => wattlet.every(20_000, () => wattlet.set("relay", true))],
  });
  rig.load({ current: 25 });
  rig.advance(300_000);
  assert.deepEqual([rig.relay.moves, rig.relay.closed], [2, false]);
});

test("the sensors of an extension that was stopped go unknown", () => {
  const thermometer = (wattlet) => {
    wattlet.add({ id: "room", name: "Room", kind: "sensor" }, 18);
    wattlet.every(1000, () => wattlet.missing());
  };
  const rig = startRig({ extensions: [thermometer] });
  assert.equal(rig.state().room, 18);
  rig.advance(20_000);
  assert.equal(rig.state().room, null);
});
