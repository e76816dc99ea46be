import assert from "node:assert/strict";
import { after, before, describe, test } from "node:test";
import type { Device } from "./support/device.js";
import { LINKS } from "./support/home-assistant.js";
import { Home, LOST_CONNECTION } from "./support/home.js";

/** The chip's own error, and what a power cut may lose. */
const TOLERANCE = 0.03;
const ROUNDING_WH = 1.1;

describe("energy statistics in Home Assistant", () => {
  const home = new Home("energy", 20100);
  const { ha } = home;
  let plug: Device, meter: Device;
  /** Each total, and what it read when the statistics began. */
  const totals: { device: Device; entity: string; first: number; firstTrue: number }[] = [];

  before(async () => {
    [plug, meter] = await Promise.all([
      home.addDevice("Washer", "plug-bl0940"),
      home.addDevice("Grid", "meter-dsmr"),
      home.open(),
    ]);
    await plug.set({ relay: true, power_on: "on" });
    // A total that is not 0 shows it if a restart is booked as a new count.
    for (const device of home.devices) await device.useEnergy();
    await Promise.all(home.devices.map((device) => home.adopt(device)));
    for (const device of home.devices)
      for (const link of LINKS)
        totals.push({
          device,
          entity: await ha.entityId(device, link, "energy"),
          first: (await device.state()).energy as number,
          firstTrue: (await device.truth()).trueEnergyWh as number,
        });
  });
  after(() => home.close());

  /** Ends a period, after which each sum has to be all that its device has counted, and no more. */
  async function assertBooked(minutes: 5 | 60 = 5): Promise<void> {
    for (const { device, entity } of totals) await ha.showsEnergyOf(device, entity);
    await ha.endPeriod(minutes);
    for (const { device, entity, first, firstTrue } of totals) {
      const rows = await ha.statistics(entity, minutes === 5 ? "5minute" : "hour");
      const sums = rows.map(({ sum }) => sum * 1000);
      const counted = (((await device.state()).energy as number) - first) * 1000;
      const used = ((await device.truth()).trueEnergyWh as number) - firstTrue;
      assert.ok(Math.abs(sums.at(-1)! - counted) <= ROUNDING_WH, `${entity}: ${sums} for ${counted} Wh`);
      assert.deepEqual(
        sums,
        sums.toSorted((a, b) => a - b),
        `${entity} booked negative use`,
      );
      assert.ok(Math.abs(counted - used) <= used * TOLERANCE + 1, `${entity}: ${counted} Wh for ${used} Wh`);
    }
  }

  async function useEnergy(): Promise<void> {
    await Promise.all(home.devices.map((device) => device.useEnergy()));
  }

  test("the sums start at nothing, and follow the totals", async () => {
    await assertBooked();
    await useEnergy();
    await assertBooked();
    for (const { entity } of totals) assert.ok((await ha.statistics(entity)).at(-1)!.sum > 0.04, entity);
  });

  test("the energy dashboard takes the totals of both links", async () => {
    const of = (wanted: Device): string[] =>
      totals.filter(({ device }) => device === wanted).map(({ entity }) => entity);
    const prices = { stat_cost: null, entity_energy_price: null, number_energy_price: null };
    const flow_from = of(meter).map((entity) => ({ stat_energy_from: entity, ...prices }));
    await ha.ask("energy/save_prefs", {
      energy_sources: [{ type: "grid", flow_from, flow_to: [], cost_adjustment_day: 0 }],
      device_consumption: of(plug).map((entity) => ({ stat_consumption: entity })),
    });
    assert.deepEqual(await ha.ask("energy/validate"), { energy_sources: [[]], device_consumption: [[], []] });
    assert.deepEqual(await ha.ask("recorder/validate_statistics"), {});
  });

  test("a power cut books nothing twice", async () => {
    for (const device of home.devices) await device.bench("power-cut");
    await useEnergy();
    await assertBooked();
  });

  test("what is used while the broker is down is booked afterwards", async () => {
    await home.broker.stop();
    await useEnergy();
    await ha.endPeriod();
    await home.startBroker();
    await assertBooked();
  });

  test("what is used while Home Assistant is down is booked afterwards", async () => {
    await ha.stop();
    await useEnergy();
    await ha.boot();
    await assertBooked();
  });

  test("a new name keeps the statistics, and the hour has all of it", async () => {
    await plug.configure({ device: { name: "Dryer" } });
    await useEnergy();
    await assertBooked(60);
  });

  test("Home Assistant has no complaint", () => home.assertNoComplaints(LOST_CONNECTION));
});
