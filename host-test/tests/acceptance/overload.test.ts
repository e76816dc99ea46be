import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import WebSocket from "ws";
import { adopt, makeKey } from "../parts/esphome/support/esphome.js";
import { startBroker } from "../support/broker.js";
import { eventually } from "../support/common.js";
import { startDevice } from "../support/device.js";
import { connectHomeAssistant } from "../support/home-assistant.js";
import { reservePort } from "../support/ports.js";

for (const layout of ["twin", "recovery"])
  test(`${layout}: under ten times the clients, messages and sizes, it still meters, trips on time, and recovers`, async (t) => {
    const broker = await startBroker(t);
    const assistant = await connectHomeAssistant(t, broker);
    const device = await startDevice(t, "--mqtt", broker.url, "--layout", layout);
    const api = { key: makeKey(), port: await reservePort() };
    await device.configure({ esphome: api, ble: { proxy: true }, tariff: { price: 0.3 } });
    const { client, until } = await adopt(t, api.port, api.key);
    client.subscribeBluetoothAdvertisementService();
    await device.bench("ble/flood", { devices: 50, perSecond: 500, seconds: 10 });
    await assistant.discover();
    await device.set({ relay: true });
    let flooding = true;
    const outcomes = new Set();
    const repeat = async (count, job) =>
      Promise.all(
        Array.from({ length: count }, async () => {
          for (; flooding; await sleep(50)) outcomes.add(await job().catch(() => "dropped"));
        }),
      );
    const request = (method, path, body) => async () => {
      const response = await fetch(device.url + path, { method, body, signal: AbortSignal.timeout(15_000) });
      await response.arrayBuffer();
      return response.status;
    };
    const chatter = () =>
      new Promise((resolve, reject) => {
        const socket = new WebSocket(`${device.url.replace("http", "ws")}/ws`, { handshakeTimeout: 15_000 });
        socket.on("error", reject).on("close", resolve);
        socket.on("open", () => {
          for (let count = 0; count < 100; count++) socket.send('{"command":"get"}');
          socket.send("x".repeat(5120));
        });
      });
    const knock = async () => {
      const socket = connect(api.port, "127.0.0.1").resume();
      await once(socket.end(Buffer.alloc(5120, 1)), "close");
      return "knocked";
    };
    const prices = JSON.stringify({ start: "today", prices: Array(24).fill(0.3) });
    const pricesTopic = assistant.config.cmps.relay.cmd_t.replace("/relay/", "/prices/");
    const floods = Promise.all([
      repeat(10, knock),
      repeat(2, request("POST", "/prices", prices)),
      repeat(2, request("POST", "/restore", " ".repeat(400_000))),
      repeat(2, request("POST", "/update", Buffer.alloc(400_000))),
      repeat(2, () => assistant.client.publishAsync(pricesTopic, prices).then(() => "sent")),
      repeat(50, request("GET", "/entities")),
      repeat(10, request("PATCH", "/settings", " ".repeat(81_920))),
      repeat(40, chatter),
      repeat(5, () =>
        Promise.all([assistant.command("led", "ON"), assistant.command("led", "x".repeat(5120))]).then(
          () => "sent",
        ),
      ),
    ]);
    t.after(() => (flooding = false));

    await eventually(() => outcomes.size > 3, 60_000);
    const { ms } = await device.bench("load", { voltage: 230, current: 25, powerFactor: 1 });
    const { trueEnergyWh } = await eventually(async () => {
      await sleep(200);
      const truth = await device.truth();
      return !truth.relay && truth;
    }, 60_000);
    flooding = false;
    await floods;

    const opened = (await device.trace()).findLast(({ part }) => part === "relay").ms;
    assert.ok(opened - ms <= 4000, `a hold time of 2 s took ${opened - ms} ms on the device's clock`);
    assert.ok(!outcomes.has(500), [...outcomes].join());
    await until("relay", ({ state }) => !state);
    const { boots, crashes } = await device.advance(61_000);
    const state = await eventually(device.state);
    assert.ok(
      Math.abs(state.energy * 1000 - trueEnergyWh) < 1.1,
      `${state.energy} kWh, which is shown to 1 Wh`,
    );
    assert.ok(Math.abs(state.cost_total / 0.3 - trueEnergyWh / 1000) < 0.0011, `it cost ${state.cost_total}`);
    assert.deepEqual([state.protection, boots, crashes], ["overpower", 1, 0]);
    await eventually(() => assistant.state("relay") === "OFF" && assistant.availability() === "online");
  });
