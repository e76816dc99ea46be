import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import { checkOut } from "./support/cache.js";
import type { Device } from "./support/device.js";
import { LINKS, type Entry, type Link, type State } from "./support/home-assistant.js";
import { Home, LOST_CONNECTION } from "./support/home.js";
import { eventually } from "./support/program.js";

const RELEASE = "68c4680";
const checkout = checkOut(RELEASE);
const skip = !checkout && `commit ${RELEASE} is not in this clone`;

const PROFILES = {
  Washer: "plug-bl0940",
  Grid: "meter-dsmr",
  Ceiling: "fan-tuya",
  Floor: "thermostat-tuya",
  Boiler: "thermostat",
  Blind: "cover",
};

const MAIN = ["relay", "active", "climate", "cover"];

interface Adopted {
  device: Device;
  link: Link;
  entries: Map<string, Entry>;
  histories: Map<string, State[]>;
}

function identityOf({ id, entity_id, unique_id, device_id, disabled_by }: Entry): Partial<Entry> {
  return { id, entity_id, unique_id, device_id, disabled_by };
}

describe(`devices that were adopted under ${RELEASE}, after the update`, { skip }, () => {
  const home = new Home("upgrade", 20200);
  const { ha } = home;
  const adopted: Adopted[] = [];
  const firstTotals = new Map<Device, number>();
  let plug: Device, meter: Device;

  /** Has them count, and Home Assistant book it. */
  async function record(...devices: Device[]): Promise<void> {
    for (const device of devices) {
      await device.useEnergy();
      for (const link of LINKS) await ha.showsEnergyOf(device, await ha.entityId(device, link, "energy"));
    }
    await ha.endPeriod();
  }

  before(async () => {
    const starting = Object.entries(PROFILES).map(([name, profile]) =>
      home.addDevice(name, profile, { checkout }),
    );
    await Promise.all([...starting, home.open()]);
    [plug, meter] = home.devices as [Device, Device];
    await plug.set({ relay: true, power_on: "on" });
    await plug.useEnergy();
    // The emulated meter's total starts again with its process, so it stands still until after the update.
    await meter.bench("advance", { ms: 15_000 });
    for (const device of [plug, meter]) firstTotals.set(device, (await device.state()).energy as number);
    await Promise.all(home.devices.map((device) => home.adopt(device)));
    await ha.endPeriod();
    await record(plug);
    for (const device of home.devices)
      for (const link of LINKS) {
        const entries = await ha.entries(device, link);
        const histories = new Map<string, State[]>();
        for (const { entity_id, disabled_by } of entries.values())
          if (!disabled_by) histories.set(entity_id, await ha.history(entity_id));
        adopted.push({ device, link, entries, histories });
      }

    await Promise.all(home.devices.map((device) => device.stop()));
    for (const { entries } of adopted) await ha.shows(entries.get("restart")!.entity_id, "unavailable");
    await Promise.all(home.devices.map((device) => device.boot(["--mqtt", home.brokerUrl])));
    // Past the meter's first frame, and the heartbeat with which a changed list is announced again.
    for (const device of home.devices) await device.bench("advance", { ms: 65_000 });
    for (const { device, link } of adopted) await ha.showsAllOf(device, link);
    await record(plug, meter);
  });
  after(() => home.close());

  for (const link of LINKS)
    describe(`over ${link}`, () => {
      const ofLink = (): Adopted[] => adopted.filter((each) => each.link === link);

      test("every entity keeps its ids, and none is removed, doubled or disabled", async () => {
        for (const { device, entries } of ofLink()) {
          const now = await ha.entries(device, link);
          assert.ok(entries.size > 5, `${device.name} had too few entities`);
          for (const [id, entry] of entries) {
            assert.ok(now.has(id), `${entry.entity_id} was removed`);
            assert.deepEqual(identityOf(now.get(id)!), identityOf(entry));
            // Later releases make ESPHome's unique ids of the names. Only the main entity may drop its own, and only for this one.
            if (link === "esphome" && !MAIN.includes(id))
              assert.equal(now.get(id)!.original_name, entry.original_name);
          }
          assert.deepEqual([...now.keys()].sort(), (await device.entities()).map(({ id }) => id).sort());
        }
      });

      test("every history runs on", async () => {
        for (const { histories } of ofLink())
          for (const [entity, earlier] of histories)
            await eventually(async () => {
              const history = await ha.history(entity);
              assert.ok(earlier.length > 0, `${entity} had no history`);
              assert.deepEqual(history.slice(0, earlier.length), earlier);
              assert.ok(history.length > earlier.length, `${entity} has recorded nothing since`);
              assert.notEqual(history.at(-1)!.state, "unavailable", entity);
            });
      });

      test("the energy statistics run on, with nothing lost or booked twice", async () => {
        for (const [device, first] of firstTotals) {
          const rows = await ha.statistics(await ha.entityId(device, link, "energy"));
          const sums = [...new Set(rows.map(({ sum }) => Math.round(sum * 1000)))];
          assert.equal(sums[0], 0);
          assert.ok(sums.at(-1)! > (device === plug ? 80 : 40), `${device.name}: ${sums}`);
          const counted = (((await device.state()).energy as number) - first) * 1000;
          assert.ok(Math.abs(sums.at(-1)! - counted) <= 1.5, `${device.name}: ${sums} for ${counted} Wh`);
        }
      });

      test("the fan's lamp is a light too, and its switch still works", async () => {
        const { device, entries } = ofLink().find(({ device }) => device.name === "Ceiling")!;
        for (const state of ["on", "off"]) {
          await ha.act(`switch.turn_${state}`, entries.get("light")!.entity_id);
          await ha.shows(await ha.entityId(device, link, "lamp"), state);
        }
      });

      test("the relay is switched by the entity id that it had", async () => {
        const { entity_id } = ofLink()[0]!.entries.get("relay")!;
        for (const relay of [false, true]) {
          await ha.act(relay ? "switch.turn_on" : "switch.turn_off", entity_id);
          await plug.does({ relay });
        }
      });
    });

  test("no statistic has changed its unit or class, and Home Assistant has no complaint", async () => {
    assert.deepEqual(await ha.ask("recorder/validate_statistics"), {});
    await home.assertNoComplaints(LOST_CONNECTION);
  });
});
