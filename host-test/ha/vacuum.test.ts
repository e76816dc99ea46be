import assert from "node:assert/strict";
import { after, test } from "node:test";
import { Home } from "./support/home.js";
import { eventually } from "./support/program.js";

const home = new Home("vacuum", 21500);
const { ha } = home;

after(() => home.close());

test("a robot is a vacuum over MQTT, and a state with buttons over ESPHome", async () => {
  const [device] = await Promise.all([home.addDevice("Robot", "vacuum-tuya"), home.open()]);
  await home.adopt(device);
  const vacuum = await ha.entityId(device, "mqtt", "vacuum");
  await ha.shows(vacuum, "docked", { fan_speed: "normal" });
  await ha.shows(await ha.entityId(device, "mqtt", "battery"), 100);
  await ha.act("vacuum.start", vacuum);
  await ha.shows(vacuum, "cleaning");
  await ha.act("vacuum.pause", vacuum);
  await ha.shows(vacuum, "paused");
  await ha.act("vacuum.set_fan_speed", vacuum, { fan_speed: "max" });
  await ha.shows(vacuum, "paused", { fan_speed: "max" });
  await ha.act("vacuum.locate", vacuum);
  // It docks within seconds, so a poll could miss this.
  const returning = await ha.watch({ platform: "state", entity_id: vacuum, to: "returning" });
  await ha.act("vacuum.return_to_base", vacuum);
  await eventually(() => assert.equal(returning.length, 1));
  await eventually(async () => {
    const { beeps, suction } = (await device.truth()).vacuum as Record<string, number>;
    assert.deepEqual([beeps, suction], [1, 4]);
  });

  await ha.act("button.press", await ha.entityId(device, "esphome", "vacuum_start"));
  await ha.shows(await ha.entityId(device, "esphome", "vacuum"), "cleaning");
  await home.assertNoComplaints();
});
