import assert from "node:assert/strict";
import { test } from "node:test";
import { startRig } from "../../support/rig.js";

test("after a power cut, a utility meter's cost is never shown lower than before", () => {
  for (const current of [10, 0]) {
    const rig = startRig({ profile: "meter-han", settings: { tariff: { price: 0.3 } } });
    rig.load({ current: 10 });
    rig.advance(165_000);
    rig.load({ current });
    const before = rig.state().cost_total;
    assert.ok(before > 0.02);
    rig.powerCut();
    for (let second = 0; second < 130; second++, rig.advance(1000))
      assert.ok((rig.state().cost_total ?? before) >= before, `after ${second} s`);
    assert.ok(rig.state().cost_total >= before);
  }
});
