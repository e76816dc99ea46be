import fc from "fast-check";
import assert from "node:assert/strict";
import { test } from "node:test";
import { startRig } from "../../support/rig.js";

/** `shutter` is the real one, which the contacts move between its end stops. */
function startCover() {
  const rig = startRig({ profile: "cover", settings: { cover: { openTime: 20, closeTime: 10 } } });
  const { clock } = rig.device;
  const [up, down] = rig.board.relays;
  const shutter = { position: 0, both: false, shortestRest: Infinity };
  let [speed, since] = [0, -Infinity];
  const update = () => {
    const next = up.closed ? 100 / 20_000 : down.closed ? -100 / 10_000 : 0;
    shutter.both ||= up.closed && down.closed;
    if (next === speed) return;
    if (next) shutter.shortestRest = Math.min(shutter.shortestRest, speed ? 0 : clock.now - since);
    if (speed) shutter.position = Math.max(0, Math.min(100, shutter.position + speed * (clock.now - since)));
    [speed, since] = [next, clock.now];
  };
  for (const { pin } of rig.board.profile.relays) rig.board.pins.watch(pin, update);
  const go = (cover, ms = 30_000) => {
    if (cover !== undefined) rig.set({ cover });
    rig.advance(ms);
    return rig.state().cover;
  };
  return Object.assign(rig, { shutter, go });
}

test("it goes to a position, to the ends and back, and shows where it is on the way", () => {
  const rig = startCover();
  assert.deepEqual(rig.go({ position: 40 }, 4000), { position: 20, operation: "opening" });
  assert.deepEqual([rig.go(), rig.shutter.position], [{ position: 40, operation: "idle" }, 40]);
  assert.deepEqual(rig.go("OPEN"), { position: 100, operation: "idle" });
  assert.deepEqual(rig.go({ operation: "close" }, 2500), { position: 80, operation: "closing" });
  assert.deepEqual([rig.go("stop"), rig.shutter.position], [{ position: 75, operation: "idle" }, 75]);
  rig.go(0);
  const moves = rig.board.relays[1].moves;
  rig.go("close");
  assert.equal(rig.board.relays[1].moves, moves, "a closed cover is not closed again");
  for (const body of [
    { cover: 101 },
    { cover: "up" },
    { cover: { position: 5, operation: "open" } },
    { relay: true },
  ])
    assert.equal(rig.call("POST", "/state", body).status, 400);
});

test("one button cycles through open, stop, close, stop", () => {
  const rig = startCover();
  const seen = Array.from({ length: 5 }, () => {
    rig.press(100);
    return rig.go(undefined, 1500).operation;
  });
  assert.deepEqual(seen, ["opening", "idle", "closing", "idle", "opening"]);
});

test("the position outlasts a power cut; after one on the way, the motor stays off and the next end run is a full one", () => {
  const rig = startCover();
  rig.go("close");
  rig.go(60, 12_100);
  rig.powerCut();
  assert.deepEqual(rig.go(), { position: 60, operation: "idle" });
  rig.go("close", 3900);
  rig.powerCut();
  assert.equal(rig.go().operation, "idle");
  assert.ok(Math.abs(rig.state().cover.position - rig.shutter.position) <= 30, "3 s of travel");
  assert.deepEqual([rig.go("open").position, rig.shutter.position], [100, 100]);
});

test("random commands, reversals, crashes and power cuts never close both relays, or reverse without a rest", () => {
  const step = fc.tuple(
    fc.oneof(
      fc.constantFrom("open", "close", "stop", "toggle"),
      fc.nat(100),
      fc.constantFrom("cut", "crash", "restart", "press"),
    ),
    fc.oneof(fc.nat(5), fc.nat(700), fc.nat(25_000)),
  );
  fc.assert(
    fc.property(fc.array(step, { maxLength: 40, size: "max" }), (steps) => {
      const rig = startCover();
      rig.go("close");
      let lost = false;
      for (const [what, ms] of steps) {
        lost ||= ["cut", "crash"].includes(what);
        if (what === "cut") rig.device.reset("power-on");
        else if (what === "crash") rig.device.crash("a test");
        else if (what === "press") rig.press(60);
        else
          rig.broker.send(
            `wattlet/wattlet-020000000001/${what === "restart" ? what : "cover"}/set`,
            what === "restart" ? "press" : String(what),
          );
        rig.advance(ms);
      }
      const { position, operation } = rig.go();
      assert.deepEqual(
        [rig.shutter.both, operation, rig.board.relays.some(({ closed }) => closed)],
        [false, "idle", false],
      );
      assert.ok(rig.shutter.shortestRest >= 500, `a rest of ${rig.shutter.shortestRest} ms`);
      if (!lost)
        assert.ok(Math.abs(position - rig.shutter.position) < 1, `${position} for ${rig.shutter.position}`);
      assert.deepEqual([rig.go("open").position, rig.shutter.position], [100, 100]);
    }),
    { seed: 9, numRuns: 100 },
  );
});

test("a stalled motor is stopped by the protection", () => {
  const profile = {
    relays: [{ pin: 4 }, { pin: 5 }],
    cover: {},
    limits: { maxCurrent: 2 },
    meter: { chip: "bl0942", rx: 18, tx: 19 },
  };
  const rig = startRig({ profile });
  rig.load({ current: 4 });
  rig.set({ cover: "open" });
  rig.advance(5000);
  assert.deepEqual([rig.state().cover.operation, rig.relay.closed], ["idle", false]);
  assert.match(rig.sent("/alarm")[0], /overcurrent/);
});

test("with force, it closes after a remote has opened it", () => {
  const rig = startCover();
  rig.configure({ cover: { force: true } });
  for (const from of [0, 10]) {
    rig.go(from);
    rig.shutter.position = 100;
    assert.deepEqual([rig.go("close"), rig.shutter.position], [{ position: 0, operation: "idle" }, 0]);
  }
});
