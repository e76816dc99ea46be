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

/** After an outage an event may come twice, and the entity is restored with its last one. Only MQTT's have an id. */
function isNews(event: Json, index: number, events: Json[]): boolean {
  const earlier = events.slice(event.id === undefined ? Math.max(0, index - 1) : 0, index);
  return !earlier.some(({ id, event_type }) => id === event.id && event_type === event.event_type);
}

describe("plugs through outages", () => {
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

  /** An event entity's state is the time of its last event. */
  async function assertAllArrived({ device, link, expected }: Plug): Promise<void> {
    const entity = await ha.entityId(device, link, "alarm");
    await eventually(async () => {
      const fired = (await ha.history(entity)).filter(({ state }) => Date.parse(state));
      const events = fired.map(({ attributes }) => attributes).filter(isNews);
      assert.deepEqual(
        events.map((event, index) => pick(event, expected[index])),
        expected,
      );
    });
  }

  async function shows({ device, link }: Plug, id: string, state: string): Promise<void> {
    await ha.shows(await ha.entityId(device, link, id), state);
  }

  /** Its alarm arrives, and then the end of it. */
  async function assertTripArrives(plug: Plug): Promise<void> {
    await shows(plug, "protection", "overpower");
    await assertAllArrived(plug);
    await clear(plug);
    await shows(plug, "protection", "ok");
    await assertAllArrived(plug);
  }

  test("Assist switches a plug by the plug's name", async () => {
    for (const { device } of [overMqtt, overEsphome])
      for (const relay of [false, true]) {
        const text = `Turn ${relay ? "on" : "off"} ${device.name}`;
        const answer = await ha.ask<Json>("conversation/process", { text });
        assert.equal((answer.response as Json).response_type, "action_done", JSON.stringify(answer));
        await device.does({ relay });
      }
  });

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

  test("an alarm waits for a broker that is down, and for Home Assistant's return to it", async () => {
    await home.broker.stop();
    await shows(overMqtt, "relay", "unavailable");
    await trip(overMqtt);
    await home.startBroker();
    await assertTripArrives(overMqtt);
  });

  test("alarms wait for a Home Assistant that is down, on both links", async () => {
    const plugs = [overMqtt, overEsphome];
    await ha.stop();
    await Promise.all(plugs.map(trip));
    await ha.boot();
    await Promise.all(plugs.map(assertTripArrives));
  });

  test("over esphome, an alarm's cause is an event on the bus", async () => {
    const fired = await ha.watch({ platform: "event", event_type: "esphome.wattlet_alarm" });
    await trip(overEsphome);
    const data = { event_type: "raised", cause: "overpower" };
    await eventually(() => assert.deepEqual(pick(fired.at(-1), { event: { data } }), { event: { data } }));
    await assertTripArrives(overEsphome);
  });

  test("over esphome, a plug with no time server takes Home Assistant's time", async () => {
    const { device } = overEsphome;
    await device.configure({ time: { server: "" } });
    await device.bench("power-cut");
    await eventually(async () => assert.equal(typeof (await device.state()).energy_today, "number"));
  });

  test("a new name shows with no outage", async () => {
    for (const { device, link } of [overMqtt, overEsphome]) {
      const name = `Old ${device.name}`;
      await device.configure({ device: { name } });
      const entity = await ha.entityId(device, link, "relay");
      await eventually(async () =>
        assert.equal(String((await ha.state(entity)).attributes.friendly_name).trim(), name),
      );
    }
  });

  // Last, as Home Assistant reloads the integration again some time after an entity is enabled.
  test("over mqtt, a plug that keeps crashing shows its safe mode", async () => {
    const { entity_id, config_entry_id } = await ha.entry(overMqtt.device, "mqtt", "safe_mode");
    await ha.ask("config/entity_registry/update", { entity_id, disabled_by: null });
    await ha.rest("POST", `config/config_entries/entry/${config_entry_id}/reload`);
    await ha.shows(entity_id, "off");
    for (let crashes = 0; crashes < 5; crashes++) await overMqtt.device.bench("crash");
    await ha.shows(entity_id, "on");
  });

  test("Home Assistant has no complaint", () => home.assertNoComplaints(LOST_CONNECTION));
});
