import assert from "node:assert/strict";
import { test } from "node:test";
import { VirtualDevice } from "../board/device.js";
import { MemoryNetwork } from "../board/memory-network.js";
import { HOME_SSID } from "../board/wifi.js";
import { nodeCrypto } from "../node/crypto.js";
import { NodeMqttClient } from "../node/mqtt.js";
import { startBroker } from "./support/broker.js";
import { eventually } from "./support/common.js";
import { connectHomeAssistant } from "./support/home-assistant.js";
import { IMAGE } from "../../modules/firmware.js";

const DEVICES = 100;
const STEP_MS = 20;

test("100 devices on one broker all announce again after it restarts, spread out, with no id shared", async (t) => {
  const broker = await startBroker(t);
  const assistant = await connectHomeAssistant(t, broker);
  const [attempts, logs] = [[], []];
  const devices = Array.from({ length: DEVICES }, (_, index) => {
    class MQTT extends NodeMqttClient {
      constructor(options) {
        super(options);
        attempts[index] = device.clock.now;
      }
    }
    const network = { ...new MemoryNetwork(() => {}), MQTT };
    const settings = { wifi: { ssid: HOME_SSID }, mqtt: { url: broker.url } };
    // The makers' halves differ and the last bytes repeat, as they can between real chips.
    const mac = `0257${(16 + (index % 10)).toString(16)}0000${(16 + Math.floor(index / 10)).toString(16)}`;
    const device = new VirtualDevice(
      { network, crypto: nodeCrypto, print: (line) => (logs[index] = line) },
      { mac, port: 80, epochMs: Date.now(), profile: IMAGE.catalog.resolve("plug-bl0940"), settings },
    );
    t.after(() => device.close());
    device.powerOn();
    return device;
  });
  const run = (ms) => devices.forEach(({ clock }) => clock.advance(ms));
  const announced = () =>
    new Map(
      assistant.messages
        .filter(({ topic }) => topic.endsWith("/config"))
        .map(({ topic, text }) => [topic, text]),
    );
  const online = () =>
    new Set(assistant.messages.filter(({ text }) => text === "online").map(({ topic }) => topic));
  const untilAllAreBack = () =>
    eventually(() => run(STEP_MS) ?? (announced().size === DEVICES && online().size === DEVICES), 90_000);

  await untilAllAreBack();
  run(15_000);
  await broker.stop();
  await eventually(() => logs.every((line) => /^W .* mqtt: /.test(line)));
  assistant.forget();
  await broker.start();
  await untilAllAreBack();

  const configs = [...announced().values()].map((text) => JSON.parse(text));
  const ids = configs.flatMap(({ dev, cmps }) => [
    ...dev.ids,
    dev.cns[0][1],
    ...Object.values(cmps).flatMap(({ uniq_id, stat_t, cmd_t }) => [uniq_id, stat_t, cmd_t].filter(Boolean)),
  ]);
  assert.equal(new Set(ids).size, ids.length);
  const crowd = Math.max(
    ...attempts.map((at) => attempts.filter((other) => other >= at && other < at + 50).length),
  );
  assert.ok(crowd <= 30, `${crowd} came within 50 ms`);
  assert.ok(devices.every(({ boots }) => boots === 1));
});
