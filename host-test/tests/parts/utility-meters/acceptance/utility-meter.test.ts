import assert from "node:assert/strict";
import { test } from "node:test";
import { entry, smlFile, unsigned } from "../../../../board/parts/utility-meters/sml.js";
import { startBroker } from "../../../support/broker.js";
import { eventually, needsShared, seededRandom } from "../../../support/common.js";
import { startDevice } from "../../../support/device.js";
import { assertValidDiscovery } from "../../../support/discovery-rules.js";
import { connectHomeAssistant } from "../../../support/home-assistant.js";
import {
  assertSameValues,
  encrypted,
  fragments,
  KEY,
  realStreams,
  telegram,
} from "../support/utility-meter.js";

for (const protocol of ["dsmr", "sml"]) {
  test(`a ${protocol} meter's sensors appear in Home Assistant and on the WebSocket`, async (t) => {
    const broker = await startBroker(t);
    const assistant = await connectHomeAssistant(t, broker);
    const device = await startDevice(t, "--profile", `meter-${protocol}`, "--mqtt", broker.url);
    await assistant.discover();
    const live = await device.openSocket();
    await device.bench("load", { current: 10 });
    await device.advance(10_000);
    await eventually(
      async () => (await assistant.discover()).cmps.power && assistant.state("power") === "2300",
    );
    assertValidDiscovery(assistant.topic, assistant.config);
    await eventually(() => live.state().power === 2300 && live.state().energy > 0);
    assert.equal((await device.get("/meter")).errors, 0);
  });

  test(`a ${protocol} reader takes a minute of noise, and then a frame`, async (t) => {
    const device = await startDevice(t, "--profile", `meter-${protocol}`);
    const random = seededRandom(9);
    for (let round = 0; round < 6; round++) {
      await device.bench(
        "uart",
        new Uint8Array(8000).map(() => random() * 256),
      );
      await device.advance(10_000);
    }
    // On a slow host the emulated meter has spoken first, and a jump in one of its totals would be held.
    const total = entry([1, 0, 1, 8, 3, 255], unsigned(8, 2n ** 53n + 1n), 30, -4);
    await device.bench(
      "uart",
      protocol === "sml" ? smlFile([total]) : telegram("1-0:1.8.3(900719925474.0993*Wh)"),
    );
    assert.equal((await device.state()).energy_tariff3, "900719925.4740993");
  });

  test(`real ${protocol} streams give their values, whole and in fragments`, needsShared, async (t) => {
    const device = await startDevice(t, "--profile", `meter-${protocol}`);
    const random = seededRandom(8);
    await device.bench("uart", new Uint8Array(0));
    for (const { name, bytes, frames, values, key } of realStreams(protocol)) {
      if (key) await device.configure({ meter: { key } });
      for (const pieces of [[bytes], fragments(bytes, random, bytes.length / 3)]) {
        // Longer than a frame may pause, so that one stream's end is not joined to the next one's start.
        await device.advance(6000);
        const before = await device.get("/meter");
        for (const piece of pieces) await device.bench("uart", piece);
        const after = await device.get("/meter");
        assert.equal(after.frames - before.frames, frames, name);
        assertSameValues(after.values, frames > 0 ? values : before.values, name);
      }
    }
    assert.equal((await device.truth()).crashes, 0);
    assert.deepEqual(
      device.output.filter((line) => /E \(\d+\)/.test(line)),
      [],
    );
  });
}

test("an encrypted telegram needs its key, and a wrong key says so", async (t) => {
  const device = await startDevice(t, "--profile", "meter-dsmr");
  const send = async () => {
    await device.bench("uart", encrypted(telegram("1-0:1.8.3(123456.789*kWh)")));
    return device.get("/meter");
  };
  assert.match((await send()).problem, /enter the key/);
  await device.configure({ meter: { key: "ff".repeat(16) } });
  assert.match((await send()).problem, /wrong key/);
  await device.configure({ meter: { key: KEY.toUpperCase().replace(/.{4}/g, "$& ") } });
  const { problem, values } = await send();
  assert.deepEqual([problem, values], [null, { "1-0:1.8.3": { value: "123456.789", unit: "kWh" } }]);
  assert.equal((await device.state()).energy_tariff3, 123456.789);
});
