import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { LINKS, type Entry, type State } from "./support/home-assistant.js";
import { Home, LOST_CONNECTION } from "./support/home.js";
import { eventually } from "./support/program.js";

describe("names and rule events", () => {
  const home = new Home("naming", 20600);
  const { ha } = home;

  before(async () => {
    await Promise.all([home.addDevice("Plug", "plug-bl0940"), home.open()]);
    await home.adopt(home.devices[0]!);
  });

  after(() => home.close());

  test("a renamed outlet keeps its entities on both links", async () => {
    const device = home.devices[0]!;
    const entries = (): Promise<Entry[]> =>
      Promise.all(LINKS.flatMap((link) => ["relay", "power"].map((id) => ha.entry(device, link, id))));
    const old = await entries();
    await device.configure({ names: { relay: "Kettle" } });
    for (const [at, { entity_id }] of old.entries())
      await eventually(async () => {
        const { attributes } = await ha.state(entity_id);
        assert.equal(attributes.friendly_name, at % 2 ? "Plug Kettle power" : "Plug Kettle");
      });
    assert.deepEqual(
      (await entries()).map(({ id }) => id),
      old.map(({ id }) => id),
    );
  });

  test("each of a rule's events triggers on both links, also one that is added later", async () => {
    const device = home.devices[0]!;
    for (const names of [["done"], ["done", "door open"]]) {
      const then = names.map((name) => ({ type: "event", name }));
      await device.call("POST", "/rules", { id: "tell", when: { type: "interval", seconds: 600_000 }, then });
      // Over MQTT it complains of an event that comes while it still takes in the new names.
      await eventually(async () => {
        const { attributes } = await ha.state(await ha.entityId(device, "mqtt", "rule_event"));
        assert.deepEqual((attributes.event_types as string[]).toSorted(), names.toSorted());
      });
      for (const link of LINKS) {
        const fired = await ha.watch({
          platform: "state",
          entity_id: await ha.entityId(device, link, "rule_event"),
        });
        // Over ESPHome it connects again to learn of a new name, and hears nothing meanwhile.
        await eventually(async () => {
          const states = fired.map(({ to_state }) => to_state as State);
          const last = states.slice(-names.length).map(({ attributes }) => attributes.event_type);
          if (last.join() !== names.join()) await device.call("POST", "/rules/run?id=tell", {});
          assert.deepEqual(last, names, `over ${link}: ${last.join()}`);
        });
      }
    }
    await home.assertNoComplaints(LOST_CONNECTION);
  });
});
