import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { test } from "node:test";
import { eventually } from "../../../support/common.js";
import { reservePort } from "../../../support/ports.js";
import { startDevice } from "../../../support/device.js";
import { adopt, makeKey, openClient } from "../support/esphome.js";

async function start(t, profile) {
  const device = await startDevice(t, "--profile", profile);
  const api = { key: makeKey(), port: await reservePort() };
  await device.configure({ esphome: api });
  return { device, ...api, ...(await adopt(t, api.port, api.key)) };
}

test("a plug over the ESPHome API", async (t) => {
  const { device, port, key, client, errors, entities, until } = await start(t, "plug-bl0940");

  await t.test("tells who it is, and lists its entities", async () => {
    const info = await client.deviceInfoService();
    assert.match(info.macAddress, /^([\dA-F]{2}:){5}[\dA-F]{2}$/);
    assert.match(info.name, /^wattlet-[\da-f]{6}$/);
    assert.equal(entities.relay.component, "Switch");
    const { component, unitOfMeasurement, deviceClass, stateClass } = entities.energy;
    assert.deepEqual([component, unitOfMeasurement, deviceClass, stateClass], ["Sensor", "kWh", "energy", 2]);
  });

  await t.test("is controlled and followed", async () => {
    await until("relay", ({ state }) => !state);
    await device.bench("load", { voltage: 230, current: 4, powerFactor: 1 });
    client.switchCommandService({ key: entities.relay.key, state: true });
    await until("relay", ({ state }) => state);
    assert.equal((await device.truth()).relay, true);
    await device.advance(3000);
    await until("power", ({ state }) => Math.abs(state - 920) < 10);
    await device.bench("button", { ms: 100 });
    await device.advance(1000);
    await until("relay", ({ state }) => !state);
    assert.deepEqual(errors, []);
  });

  await t.test("refuses a wrong key, and logs it", async (t) => {
    const lines = [];
    client.on("message.SubscribeLogsResponse", ({ message }) => lines.push(message));
    client.subscribeLogsService();
    await client.pingService();
    const wrong = openClient(t, port, makeKey());
    await eventually(() => wrong.errors.length > 0);
    assert.match(wrong.errors[0], /Handshake MAC failure/);
    await eventually(() => lines.some((line) => line.includes("Handshake MAC failure")));
  });

  await t.test("tells a plaintext client that encryption is required", async () => {
    const socket = connect(port, "127.0.0.1");
    socket.write(Uint8Array.of(0, 0, 1));
    const answer = Buffer.concat(await socket.toArray());
    assert.equal(answer[0], 1);
    assert.match(String(answer), /Encryption is required/);
  });

  await t.test("serves two clients, and not a third", async (t) => {
    const second = await adopt(t, port, key);
    const third = openClient(t, port, key);
    await eventually(() => third.errors.length > 0);
    assert.match(third.errors[0], /More than 2 clients/);
    second.client.switchCommandService({ key: entities.relay.key, state: true });
    await until("relay", ({ state }) => state);
  });

  await t.test("comes back after a power cut, moves with its port, and is off without a key", async (t) => {
    await device.bench("power-cut");
    await device.advance(5000);
    const again = await adopt(t, port, key);
    assert.equal(again.entities.relay.key, entities.relay.key);
    const moved = await reservePort();
    await device.configure({ esphome: { port: moved } });
    await eventually(() => !again.client.connected);
    await assert.rejects(once(connect(port, "127.0.0.1"), "connect"), /ECONNREFUSED/);
    await adopt(t, moved, key);
    await device.configure({ esphome: { key: "" } });
    await assert.rejects(once(connect(moved, "127.0.0.1"), "connect"), /ECONNREFUSED/);
  });
});

test("a fan is one entity over the ESPHome API", async (t) => {
  const { device, client, errors, entities, until } = await start(t, "fan-maxxfan");
  const { key, component, supportedSpeedLevels, supportedSpeedCount, supportsDirection } = entities.active;
  assert.deepEqual(
    [component, supportedSpeedLevels ?? supportedSpeedCount, supportsDirection],
    ["Fan", 10, true],
  );
  assert.equal(entities.speed, undefined);
  client.fanCommandService({ key, state: true, speedLevel: 7, direction: 1 });
  await until("active", ({ state, speedLevel, direction }) => state && speedLevel === 7 && direction === 1);
  await device.advance(30_000);
  const { fan } = await device.truth();
  assert.deepEqual([fan.running, fan.speed], [true, 7]);
  await device.set({ speed: 3 });
  await until("active", ({ speedLevel }) => speedLevel === 3);
  client.fanCommandService({ key, state: false });
  await until("active", ({ state }) => !state);
  assert.deepEqual(errors, []);
});

test("a thermostat over the ESPHome API", async (t) => {
  const [OFF, HEAT, HEATING] = [0, 3, 3];
  const { device, client, errors, entities, until } = await start(t, "thermostat");
  const { key, supportedModesList, visualMinTemperature } = entities.climate;
  assert.deepEqual([supportedModesList, visualMinTemperature], [[OFF, HEAT], 5]);
  await device.bench("temperature", { celsius: 17 });
  client.climateCommandService({ key, mode: HEAT, targetTemperature: 22.5 });
  await until("climate", ({ mode, targetTemperature }) => mode === HEAT && targetTemperature === 22.5);
  await device.advance(70_000);
  await until(
    "climate",
    ({ action, currentTemperature }) => action === HEATING && Math.abs(currentTemperature - 17) < 1,
  );
  assert.equal((await device.truth()).relay, true);
  client.climateCommandService({ key, mode: OFF });
  await until("climate", ({ mode }) => mode === OFF);
  assert.equal((await device.truth()).relay, false);
  assert.deepEqual(errors, []);
});

test("a cover over the ESPHome API", async (t) => {
  const { device, client, entities, until } = await start(t, "cover");
  const { key } = entities.cover;
  client.coverCommandService({ key, position: 1 });
  await until("cover", ({ currentOperation }) => currentOperation === 1);
  await device.advance(60_000);
  await until("cover", ({ position, currentOperation }) => position === 1 && currentOperation === 0);
  client.coverCommandService({ key, position: 0.25 });
  await until("cover", ({ currentOperation }) => currentOperation === 2);
  client.coverCommandService({ key, stop: true });
  await until("cover", ({ position, currentOperation }) => position > 0.25 && currentOperation === 0);
});
