import assert from "node:assert/strict";
import { join } from "node:path";
import { after, before, describe, test } from "node:test";
import { ROOT } from "./support/cache.js";
import type { Device, Json } from "./support/device.js";
import { LINKS } from "./support/home-assistant.js";
import { Home } from "./support/home.js";
import { eventually } from "./support/program.js";

const KINDS = "binary_sensor button climate cover event fan light number select sensor switch text".split(
  " ",
);

describe("entities in Home Assistant", () => {
  const home = new Home("entities", 20000);
  const { ha } = home;
  let plug: Device, meter: Device, fan: Device, vent: Device, tower: Device;
  let heating: Device, blind: Device, own: Device;

  before(async () => {
    const flags = ["--extension", join(import.meta.dirname, "support/own-entities.ts")];
    [plug, meter, fan, vent, tower, heating, blind, own] = await Promise.all([
      home.addDevice("Washer", "plug-bl0940"),
      home.addDevice("Grid", "meter-dsmr"),
      home.addDevice("Ceiling", "fan-tuya"),
      home.addDevice("Roof", "fan-maxxfan"),
      home.addDevice("Tower", join(import.meta.dirname, "support/tower-fan.json")),
      home.addDevice("Floor", "thermostat-tuya"),
      home.addDevice("Blind", "cover"),
      home.addDevice("Shed", join(ROOT, "examples/uart-board.json"), { flags }),
      home.open(),
    ]);
    await meter.bench("advance", { ms: 15_000 });
    await Promise.all(home.devices.map((device) => home.adopt(device)));
  });
  after(() => home.close());

  /** Waits until both links show it, whichever took the command. */
  async function bothShow(
    device: Device,
    id: string,
    state: string | number,
    attributes?: Json,
  ): Promise<void> {
    for (const link of LINKS) await ha.shows(await ha.entityId(device, link, id), state, attributes);
  }

  for (const link of LINKS)
    describe(`over ${link}`, () => {
      async function act(device: Device, id: string, action: string, data?: Json): Promise<void> {
        await ha.act(action, await ha.entityId(device, link, id), data);
      }

      test("every kind is discovered, with its unit and classes, and nothing else is", async () => {
        const kinds = new Set<string>();
        // ESPHome's API cannot list a text sensor's options.
        const enumClass = link === "mqtt" ? "enum" : undefined;
        for (const device of home.devices) {
          const entries = await ha.entries(device, link);
          const entities = await device.entities();
          assert.deepEqual([...entries.keys()].sort(), entities.map(({ id }) => id).sort());
          assert.equal(new Set([...entries.values()].map(({ device_id }) => device_id)).size, 1);
          for (const { id, kind, unit, deviceClass, stateClass, options, ...rest } of entities) {
            const { entity_id, disabled_by } = entries.get(id)!;
            assert.equal(entity_id.split(".")[0], kind, entity_id);
            assert.equal(
              disabled_by,
              rest.disabledByDefault || rest.alsoAlone ? "integration" : null,
              entity_id,
            );
            if (disabled_by) continue;
            const { attributes } = await ha.state(entity_id);
            assert.deepEqual(
              [entity_id, attributes.unit_of_measurement, attributes.device_class, attributes.state_class],
              [entity_id, unit, kind === "sensor" && options ? enumClass : deviceClass, stateClass],
            );
            kinds.add(kind);
          }
        }
        assert.deepEqual([...kinds].sort(), KINDS);
      });

      test("the main entity has the device's name", async () => {
        const mains = [
          [plug, "relay"],
          [fan, "active"],
          [heating, "climate"],
          [blind, "cover"],
        ] as const;
        for (const [device, id] of mains) {
          const { attributes } = await ha.state(await ha.entityId(device, link, id));
          assert.equal(String(attributes.friendly_name).trim(), device.name);
        }
      });

      test("a plug's gauges are off, and its temperature is not the room's", async () => {
        const entries = await ha.entries(plug, link);
        for (const id of ["signal", "uptime", "free_memory"])
          assert.equal(entries.get(id)!.disabled_by, "integration", id);
        assert.equal(entries.get("temperature")!.entity_category, "diagnostic");
      });

      test("a switch moves the relay, and the sensors follow the load", async () => {
        await plug.bench("load", { current: 2 });
        await act(plug, "relay", "switch.turn_on");
        await plug.does({ relay: true });
        await bothShow(plug, "relay", "on");
        await ha.shows(await ha.entityId(plug, link, "power"), 460, {}, 5);
        await act(plug, "relay", "switch.turn_off");
        await plug.does({ relay: false });
        await bothShow(plug, "relay", "off");
        await bothShow(plug, "power", 0);
      });

      test("a binary sensor follows a fault", async () => {
        for (const silent of [true, false]) {
          await plug.bench("meter", { silent });
          await plug.bench("advance", { ms: 4000 });
          await ha.shows(await ha.entityId(plug, link, "fault"), silent ? "on" : "off");
        }
      });

      test("a select, a number and a text are set", async () => {
        for (const option of ["on", "off"]) {
          await act(plug, "power_on", "select.select_option", { option });
          await plug.reports({ power_on: option });
          await bothShow(plug, "power_on", option);
        }
        for (const value of [600, 0]) {
          await act(plug, "auto_off", "number.set_value", { value });
          await plug.reports({ auto_off: value });
          await bothShow(plug, "auto_off", value);
        }
        const value = `Grüße over ${link}`;
        await act(own, "note", "text.set_value", { value });
        await own.reports({ note: value });
        await bothShow(own, "note", value);
      });

      test("a button is pressed", async () => {
        await own.set({ note: "Milk" });
        await act(own, "erase", "button.press");
        await own.reports({ note: "" });
      });

      test("the device's own button is an event", async () => {
        const entity = await ha.entityId(own, link, "button");
        const earlier = (await ha.state(entity)).state;
        await own.bench("button", { ms: 100 });
        await eventually(async () => {
          const { state, attributes } = await ha.state(entity);
          assert.notEqual(state, earlier);
          assert.equal(attributes.event_type, "single");
        });
      });

      test("a fan takes a speed and a direction", async () => {
        for (const [percentage, direction] of [
          [30, "reverse"],
          [100, "forward"],
        ] as const) {
          await act(fan, "active", "fan.turn_on", { percentage });
          await act(fan, "active", "fan.set_direction", { direction });
          await fan.does({
            fan: { running: true, speed: percentage / 10, reverse: direction === "reverse" },
          });
          await bothShow(fan, "active", "on", { percentage, direction });
        }
        await act(fan, "active", "fan.turn_off");
        await fan.does({ fan: { running: false } });
        await bothShow(fan, "active", "off");
      });

      test("a fan takes a preset", async () => {
        await act(vent, "active", "fan.turn_on");
        for (const preset_mode of ["auto", "manual"]) {
          await act(vent, "active", "fan.set_preset_mode", { preset_mode });
          await vent.does({ fan: { auto: preset_mode === "auto" } });
          await bothShow(vent, "active", "on", { preset_mode });
        }
      });

      test("a fan oscillates", async () => {
        for (const oscillating of [true, false]) {
          await act(tower, "active", "fan.oscillate", { oscillating });
          await tower.does({ mcu: { dataPoints: { 5: Number(oscillating) } } });
          await bothShow(tower, "active", "off", { oscillating });
        }
      });

      test("a light is switched, and dimmed if it can be", async () => {
        await act(tower, "lamp", "light.turn_on");
        await bothShow(tower, "lamp", "on", { supported_color_modes: ["onoff"] });
        for (const [brightness, percent] of [
          [102, 40],
          [255, 100],
        ]) {
          await act(fan, "lamp", "light.turn_on", { brightness });
          await fan.does({ mcu: { dataPoints: { 9: 1, 10: percent } } });
          await bothShow(fan, "lamp", "on", { brightness, color_mode: "brightness" });
        }
        for (const device of [tower, fan]) {
          await act(device, "lamp", "light.turn_off");
          await device.does({ mcu: { dataPoints: { 9: 0 } } });
          await bothShow(device, "lamp", "off");
        }
      });

      test("a climate takes each of its parts", async () => {
        const settings = [
          { mode: "cool", target: 21.5, fanMode: "whisper", swingMode: "vertical", preset: "party" },
          { mode: "heat", target: 18, fanMode: "low", swingMode: "off", preset: "eco" },
        ];
        for (const climate of settings) {
          const {
            mode,
            target: temperature,
            fanMode: fan_mode,
            swingMode: swing_mode,
            preset: preset_mode,
          } = climate;
          await act(own, "climate", "climate.set_hvac_mode", { hvac_mode: mode });
          await act(own, "climate", "climate.set_temperature", { temperature });
          await act(own, "climate", "climate.set_fan_mode", { fan_mode });
          await act(own, "climate", "climate.set_swing_mode", { swing_mode });
          await act(own, "climate", "climate.set_preset_mode", { preset_mode });
          await own.reports({ climate });
          await bothShow(own, "climate", mode, { temperature, fan_mode, swing_mode, preset_mode });
        }
      });

      test("a thermostat's MCU takes a target, and tells the temperature", async () => {
        const temperature = link === "mqtt" ? 22.5 : 19;
        await act(heating, "climate", "climate.set_hvac_mode", { hvac_mode: "heat" });
        await act(heating, "climate", "climate.set_temperature", { temperature });
        await heating.reports({ climate: { mode: "heat", target: temperature } });
        const { current } = (await heating.state()).climate as Json;
        assert.equal(typeof current, "number");
        await bothShow(heating, "climate", "heat", { temperature, current_temperature: current });
      });

      test("a cover opens, stops, goes to a position and closes", async () => {
        const TRAVEL_MS = 600_000;
        await blind.configure({ cover: { openTime: TRAVEL_MS / 1000, closeTime: TRAVEL_MS / 1000 } });
        await blind.set({ cover: "close" });
        await blind.bench("advance", { ms: 2 * TRAVEL_MS });
        await act(blind, "cover", "cover.open_cover");
        await blind.does({ relays: [true, false] });
        await bothShow(blind, "cover", "opening");
        await act(blind, "cover", "cover.stop_cover");
        await blind.does({ relays: [false, false] });
        await act(blind, "cover", "cover.set_cover_position", { position: 70 });
        await blind.does({ relays: [true, false] });
        await blind.bench("advance", { ms: TRAVEL_MS });
        await bothShow(blind, "cover", "open", { current_position: 70 });
        await act(blind, "cover", "cover.close_cover");
        await blind.does({ relays: [false, true] });
        await blind.bench("advance", { ms: TRAVEL_MS });
        await bothShow(blind, "cover", "closed", { current_position: 0 });
      });
    });

  test("the button's presses are device triggers", async () => {
    const { device_id } = await ha.entry(own, "mqtt", "button");
    const triggers = await ha.ask<Json[]>("device_automation/trigger/list", { device_id });
    const presses = triggers.filter(({ domain }) => domain === "mqtt");
    assert.deepEqual(
      presses.map(({ type, subtype }) => `${subtype} ${type}`).sort(),
      ["double", "long", "short", "triple"].map((press) => `button_1 button_${press}_press`),
    );
    const [short, long] = await Promise.all(
      ["button_short_press", "button_long_press"].map((wanted) => {
        const { metadata, ...trigger } = presses.find(({ type }) => type === wanted)!;
        return ha.watch(trigger);
      }),
    );
    // Home Assistant subscribes at the broker some time after it has answered.
    await eventually(async () => {
      await own.bench("button", { ms: 1500 });
      assert.notEqual(long!.length, 0);
    });
    assert.equal(short!.length, 0);
    await own.bench("button", { ms: 100 });
    await eventually(() => assert.equal(short!.length, 1));
  });

  test("over mqtt, what is behind a dead MCU is unavailable", async () => {
    for (const [device, id] of [
      [fan, "active"],
      [heating, "climate"],
    ] as const) {
      const entity = await ha.entityId(device, "mqtt", id);
      const { state } = await ha.state(entity);
      for (const silent of [true, false]) {
        await device.bench("mcu", { silent });
        await device.bench("advance", { ms: 20_000 });
        await ha.shows(entity, silent ? "unavailable" : state);
        await ha.shows(await ha.entityId(device, "mqtt", "mcu"), silent ? "off" : "on");
      }
    }
  });

  test("Home Assistant has no complaint", () => home.assertNoComplaints());
});
