import assert from "node:assert/strict";
import { startRig } from "../../../support/rig.js";

export function startMeter(protocol, meter = {}) {
  const rig = startRig({ profile: `meter-${protocol}`, settings: { meter } });
  return Object.assign(rig, {
    send(bytes) {
      rig.board.meter.line.inject(bytes);
      while (!rig.board.meter.line.idle) rig.advance(20);
      rig.advance(100);
    },
    meter: () => rig.ok("GET", "/meter"),
    announced: () => rig.sent("/config").map((text) => JSON.parse(text)),
    used: (key) => Math.round(rig.ok("GET", "/history").reduce((sum, row) => sum + row[key], 0) * 1e4) / 1e4,
  });
}

export function assertHolds(actual, expected) {
  assert.deepEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, actual[key]])), expected);
}
