import assert from "node:assert/strict";
import { test } from "node:test";
import { IMAGE } from "../../../modules/firmware.js";
import { assertOutlives, failing, startFallible } from "../support/failing.js";
import { startRig } from "../support/rig.js";

const METERED = {
  meter: { chip: "bl0937", cf: 18, cf1: 19, sel: 21 },
  ntc: { analog: 32, seriesOhms: 47000 },
};

test("the meter and the thermistor fail each by itself", () => {
  const rig = startFallible({ profile: METERED });
  const unavailable = assertOutlives(rig, { pins: [21] });
  assert.ok(unavailable.includes("energy") && !unavailable.includes("temperature"));
  assert.deepEqual(assertOutlives(rig, { pins: [32] }), ["temperature"]);
});

test("on no board does a part lose entities because the relays or the meter that it builds on have failed", () => {
  const twoChannels = { relays: [{ pin: 4 }, { pin: 5 }], meter: { chip: "bl0939", rx: 18, tx: 19 } };
  for (const profile of [...IMAGE.catalog.genericIds, twoChannels]) {
    const rig = startFallible({ profile });
    for (const name of ["switching", "metering"]) assertOutlives(rig, failing(name));
  }
});

test("a relay does not stay closed beside one that cannot start, where nothing could open it", () => {
  const rig = startFallible({ profile: { relays: [{ pin: 4 }, { pin: 5 }] } });
  rig.configure({ relay: { powerOn: "on" } });
  rig.reboot({ pins: [5] });
  assert.equal(rig.relay.closed, false);
});

test("a profile that cannot be read is a fault, and withdraws no entity", () => {
  const rig = startRig();
  const announced = () => Object.keys(JSON.parse(rig.sent("/config").at(-1)).cmps).sort();
  const before = announced();
  rig.device.storage.openStore().write("profile", new TextEncoder().encode('{"version": 1, "da'));
  rig.powerCut();
  rig.advance(120_000);
  assert.deepEqual([rig.ok("GET", "/info").faults, announced()], [["profile"], before]);
});
