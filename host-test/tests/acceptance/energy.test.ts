import assert from "node:assert/strict";
import { test } from "node:test";
import { startBroker } from "../support/broker.js";
import { assertNear, eventually } from "../support/common.js";
import { startDevice } from "../support/device.js";
import { connectHomeAssistant } from "../support/home-assistant.js";

test("an overload in an outage trips, stays tripped through a cut, and reaches Home Assistant afterwards", async (t) => {
  const broker = await startBroker(t);
  const assistant = await connectHomeAssistant(t, broker);
  const device = await startDevice(t, "--mqtt", broker.url);
  await assistant.discover();
  await device.configure({ protection: { maxPower: 1000 }, relay: { powerOn: "on" } });
  await device.set({ relay: true });
  await device.bench("wifi", { up: false });
  await device.bench("load", { current: 10 });
  assert.equal((await device.advance(10_000)).relay, false);
  assert.equal((await device.bench("power-cut")).relayMoves, 2);

  await device.bench("load", { current: 1 });
  await device.bench("wifi", { up: true });
  await eventually(() => assistant.state("protection") === "overpower");
  await device.advance(20_000);
  await eventually(() => assistant.state("alarm"));
  await assistant.command("relay", "ON");
  const alarms = await eventually(() => {
    const received = assistant.messages.filter(({ topic }) => topic === assistant.config.cmps.alarm.stat_t);
    return received.length === 2 && received.map(({ text }) => JSON.parse(text));
  });
  assert.deepEqual(
    alarms.map(({ id, event_type }) => `${id} ${event_type}`),
    ["1 raised", "1 resolved"],
  );
  assert.equal((await device.get("/history/events"))[0].value, 2300);
});

for (const profile of ["plug-bl0940", "meter-atm90e26"]) {
  test(`${profile} keeps its total through a cut, and serves it as history and metrics`, async (t) => {
    const device = await startDevice(t, "--profile", profile);
    await device.call("POST", "/state", { relay: true });
    await device.bench("load", { current: 10 });
    await device.advance(3_600_000);
    await device.bench("load", { current: 0 });
    const { trueEnergyWh } = await device.advance(130_000);
    await device.bench("power-cut");
    const { energy } = await eventually(() => device.state());
    assertNear(energy * 1000, trueEnergyWh, 0.005);
    const rows = await device.get(`/history?from=${new Date(Date.now() - 600_000).toISOString()}`);
    assertNear(
      rows.reduce((sum, row) => sum + row.energy, 0),
      energy,
      0.001,
    );
    const text = async (path) => (await fetch(device.url + path)).text();
    assert.equal((await text("/history?format=csv")).split("\r\n")[5], Object.values(rows[4]).join());
    assert.ok((await text("/metrics")).includes(`\nwattlet_energy_kilowatt_hours_total ${energy}\n`));
  });
}
