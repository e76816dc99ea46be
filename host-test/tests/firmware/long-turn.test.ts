import assert from "node:assert/strict";
import { test } from "node:test";
import { startRig } from "../support/rig.js";

function run(profile, current, stallMs, startMs = 20_000) {
  const protection = { minVoltage: 200, maxVoltage: 260, maxCurrent: current + 1, holdTime: 0 };
  const rig = startRig({ profile, settings: { relay: { powerOn: "on" }, protection } });
  rig.load({ current });
  rig.advance(startMs);
  rig.device.clock.stall(stallMs);
  rig.advance(120_000 - stallMs);
  assert.equal(rig.relay.moves, 1);
  assert.deepEqual(
    rig.log.filter((line) => line.startsWith("E ")),
    [],
  );
  return rig.state().energy * 1000;
}

test("a BL0937 does not read 0 V after a long turn, wherever in its two seconds that begins", () => {
  for (let startMs = 20_000; startMs < 22_000; startMs += 100)
    for (const stallMs of [700, 2500]) run("shelly-plus-1pm", 4, stallMs, startMs);
});

for (const profile of ["plug-bl0940", "shelly-plus-1pm", "shelly-1pm-mini-gen3", "athom-plug-v3"])
  test(`${profile}: a long turn causes no fault, moves no relay and changes no total`, () => {
    for (const current of [4, 7.5])
      // The last is just short of the task watchdog.
      for (const stallMs of [2500, 4200, 8000, 14_000]) {
        const gained = run(profile, current, stallMs) - run(profile, current, 0);
        assert.ok(Math.abs(gained) < 1.5, `${gained} Wh at ${current} A, after ${stallMs} ms`);
      }
  });
