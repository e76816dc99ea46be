import assert from "node:assert/strict";
import { test } from "node:test";
import { assertOutlives, failing, homeAssistant, startFallible } from "../../support/failing.js";

test("an extension that cannot start leaves its entities unavailable, and its neighbours' alone", () => {
  let broken = false;
  const sensor = (id) => (wattlet) => wattlet.add({ id, name: id, kind: "sensor", unit: "m" }, 1);
  const fragile = (wattlet) => {
    wattlet.addClimate({ id: "room", name: "Room", min: 16, max: 30, step: 1, modes: ["off", "cool"] });
    if (broken) throw new Error("broken");
    sensor("depth")(wattlet);
  };
  const rig = startFallible({ extensions: [sensor("before"), fragile, sensor("after")] });
  broken = true;
  const mend = () => {
    assert.equal(rig.call("POST", "/state", { "room.mode": "cool" }).status, 409);
    broken = false;
    rig.reboot();
  };
  assert.deepEqual(assertOutlives(rig, {}, mend), ["depth", "room"]);
});

test("entities that find no room in the roster are still not removed", () => {
  const options = (count) => Array.from({ length: count }, (_, index) => `a long option ${index}`);
  const large = (wattlet) => {
    for (let index = 0; index < 12; index++)
      wattlet.add({ id: `pick${index}`, name: "Pick", kind: "select", options: options(index ? 40 : 80) });
  };
  const rig = startFallible({ extensions: [large] });
  const { configs } = homeAssistant(rig);
  assert.ok(rig.log.some((line) => line.includes("not every entity's description could be kept")));
  for (let boot = 0; boot < 2; boot++) {
    rig.reboot(failing("automation"));
    assert.deepEqual([homeAssistant(rig).configs, homeAssistant(rig).deleted], [configs, []]);
  }
});
