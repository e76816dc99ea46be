import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { pick, type Device, type Json } from "./support/device.js";
import type { Link } from "./support/home-assistant.js";
import { Home, LOST_CONNECTION } from "./support/home.js";
import { eventually } from "./support/program.js";

/** With one link to each plug, as in a real home. */
interface Plug {
  device: Device;
  link: Link;
  /** The alarm events that Home Assistant should have had so far. */
  expected: Json[];
}

describe("alarms through outages", () => {
  const home = new Home("outages", 20300);
  const { ha } = home;
  let overMqtt: Plug, overEsphome: Plug;

  async function addPlug(name: string, link: Link, opened: Promise<void>): Promise<Plug> {
    const device = await home.addDevice(name, "plug-bl0940");
    await device.set({ relay: true });
    await opened;
    await home.adopt(device, [link]);
    return { device, link, expected: [] };
  }

  before(async () => {
    const opened = home.open();
    [overMqtt, overEsphome] = await Promise.all([
      addPlug("Washer", "mqtt", opened),
      addPlug("Dryer", "esphome", opened),
    ]);
  });
  after(() => home.close());

  async function trip({ device, link, expected }: Plug): Promise<void> {
    await device.bench("load", { current: 20 });
    await device.does({ relay: false });
    // ESPHome's events carry nothing but their type.
    expected.push({ event_type: "raised", ...(link === "mqtt" && { cause: "overpower" }) });
  }

  async function clear({ device, expected }: Plug): Promise<void> {
    await device.bench("load", { current: 0 });
    await device.set({ reset_protection: true });
    await device.set({ relay: true });
    expected.push({ event_type: "resolved" });
  }

  /** An event entity's state is the time of its last event, and comes back with it after an outage. */
  async function assertAllArrived({ device, link, expected }: Plug): Promise<void> {
    const entity = await ha.entityId(device, link, "alarm");
    await eventually(async () => {
      const fired = (await ha.history(entity)).filter(({ state }) => Date.parse(state));
      const events = [...new Map(fired.map(({ state, attributes }) => [state, attributes])).values()];
      assert.deepEqual(
        events.map((event, index) => pick(event, expected[index])),
        expected,
      );
    });
  }

  async function shows({ device, link }: Plug, id: string, state: string): Promise<void> {
    await ha.shows(await ha.entityId(device, link, id), state);
  }

  /** Its alarm arrives once, and so does the end of it. */
  async function assertTripArrives(plug: Plug): Promise<void> {
    await shows(plug, "protection", "overpower");
    await assertAllArrived(plug);
    await clear(plug);
    await shows(plug, "protection", "ok");
    await assertAllArrived(plug);
  }

  test("a trip fires the event on both links", async () => {
    await Promise.all([overMqtt, overEsphome].map((plug) => trip(plug).then(() => assertTripArrives(plug))));
  });

  test("a plug without Wi-Fi is unavailable, and its alarm outlasts a power cut", async () => {
    await overMqtt.device.bench("wifi", { up: false });
    await shows(overMqtt, "relay", "unavailable");
    await trip(overMqtt);
    await overMqtt.device.bench("power-cut");
    await overMqtt.device.bench("wifi", { up: true });
    await assertTripArrives(overMqtt);
  });

  test("Home Assistant has no complaint", () => home.assertNoComplaints(LOST_CONNECTION));
});
