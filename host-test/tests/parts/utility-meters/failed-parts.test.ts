import assert from "node:assert/strict";
import { test } from "node:test";
import { SENSORS } from "../../../../modules/features/utility-meters/sensors.js";
import part from "../../../../modules/features/utility-meters/part.js";
import { IMAGE } from "../../../../modules/firmware.js";
import { assemble } from "../../../../modules/firmware/image.js";
import { describeLeftOut } from "../../../../modules/firmware/left-out.js";
import { assertOutlives, failing, homeAssistant, startFallible, storeRecord } from "../../support/failing.js";

test("sensors that were found late outlive the meter's failure", () => {
  const unavailable = assertOutlives(startFallible({ profile: "meter-dsmr" }), { pins: [5] });
  assert.ok(unavailable.includes("energy") && !unavailable.includes("button"));
});

test("they outlive an image that was built without the part", () => {
  const image = assemble(
    IMAGE.parts.filter((other) => other !== part),
    [describeLeftOut(part)],
  );
  assert.ok(assertOutlives(startFallible({ profile: "meter-dsmr" }), { image }).includes("energy"));
});

test("the most sensors, with the longest names, all find room in the roster", () => {
  const rig = startFallible({ profile: "meter-dsmr" });
  const length = (sensor) => JSON.stringify(Object.values(sensor)).length;
  const longest = [...SENSORS].sort((first, second) => length(second) - length(first));
  storeRecord(rig, "meterSensors", longest.map(({ id }) => id).join(" "));
  rig.reboot();
  assert.ok(assertOutlives(rig, failing("utility-meters")).length > 72);
});

test("a forgotten sensor is removed while another part has failed", () => {
  const rig = startFallible({ profile: "meter-dsmr" });
  const { id } = SENSORS.find((sensor) => !(sensor.id in rig.state()));
  storeRecord(rig, "meterSensors", id);
  rig.reboot(failing("indicator"));
  rig.advance(15_000);
  assert.ok(homeAssistant(rig).ids.includes(id));
  rig.set({ forget_sensors: true });
  rig.advance(20_000);
  const { ids, unavailable } = homeAssistant(rig);
  assert.deepEqual([ids.includes(id), ids.includes("energy"), unavailable], [false, true, ["led"]]);
});
