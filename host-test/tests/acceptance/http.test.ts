import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:net";
import { test } from "node:test";
import { eventually } from "../support/common.js";
import { startDevice } from "../support/device.js";

test("REST shows and changes state and settings", async (t) => {
  const device = await startDevice(t);
  const entities = await device.get("/entities");
  assert.deepEqual(
    entities.map(({ id }) => id),
    Object.keys(await device.state()),
  );
  assert.equal(entities.find(({ id }) => id === "power").unit, "W");

  const refused = await device.call("POST", "/state", { relay: true, auto_off: -1 });
  assert.equal(refused.status, 400);
  assert.match(refused.body.error, /^auto_off: must be a whole number from 0 to 86400/);
  assert.equal((await device.truth()).relay, false);

  await device.configure({ relay: { powerOn: " Last " }, device: { name: 'Kühl "schrank" 🧊' } });
  assert.equal((await device.set({ relay: true })).power_on, "last");
  await device.bench("power-cut");
  assert.equal((await device.truth()).relay, true);
  assert.equal((await eventually(() => device.get("/settings"))).device.name, 'Kühl "schrank" 🧊');

  const broken = await device.call("PATCH", "/settings", Buffer.from('{"mqtt": {"password": "secret" oops'));
  assert.match(
    broken.body.error,
    /^body: not valid JSON \(line 1\): only true, false and null go without quotes$/,
  );
  const utf16 = Buffer.from('\ufeff{\r\n"device": {"name": "🔌 Città"}\r\n}', "utf16le");
  assert.equal((await device.configure(utf16)).device.name, "🔌 Città");
});

test("the WebSocket pushes state, events and log lines, and takes commands", async (t) => {
  const device = await startDevice(t);
  const [first, second] = [await device.openSocket(), await device.openSocket()];
  await eventually(() => first.frames[0]?.relay === false);

  first.socket.send(JSON.stringify({ command: "relay", value: true }));
  await eventually(() => second.state()?.relay);
  assert.equal((await device.truth()).relay, true);

  first.socket.send(JSON.stringify({ command: "voltage", value: 1 }));
  await eventually(() => first.frames.some(({ error }) => error === "voltage: is read-only"));
  await device.bench("button", { ms: 1200 });
  await eventually(() => second.frames.some(({ type, event }) => type === "event" && event === "long"));
  await device.bench("meter", { silent: true });
  await device.advance(5000);
  await eventually(() =>
    second.frames.some(({ type, raw }) => type === "log" && /^E \(\d+\) meter: /.test(raw)),
  );
  assert.ok(!second.frames.some(({ type }) => type === "error"));

  second.socket.ping("hello");
  assert.equal(String((await once(second.socket, "pong"))[0]), "hello");
  second.socket.close();
  assert.equal((await once(second.socket, "close"))[0], 1000);
  first.socket.send("x".repeat(600));
  assert.equal((await once(first.socket, "close"))[0], 1009);
});

test("slow clients and huge requests do not starve the rest", async (t) => {
  const device = await startDevice(t);
  for (let count = 0; count < 30; count++) {
    const socket = connect(device.port, "127.0.0.1").on("error", () => {});
    t.after(() => socket.destroy());
    await once(socket, "connect");
    socket.write("GET /state HTTP/1.1\r\nX-Slow: ");
  }
  assert.equal((await device.state()).relay, false);
  const huge = await device.call("POST", "/state", { relay: true, padding: "x".repeat(20_000) });
  assert.deepEqual([huge.status, huge.body.error], [413, "body: larger than 8192 bytes"]);
  assert.equal((await fetch(`${device.url}/state`, { headers: { Cookie: "c".repeat(12_000) } })).status, 431);
  assert.equal((await fetch(`${device.url}/state`, { headers: { Cookie: "c".repeat(4000) } })).status, 200);
  assert.equal((await device.truth()).crashes, 0);
});

test("a crash is reported, and does not move the relay", async (t) => {
  const device = await startDevice(t);
  await device.set({ relay: true });
  assert.equal((await device.bench("crash")).relayMoves, 1);
  assert.match((await eventually(() => device.state())).reset_reason, /^crash: .*thrown by the bench/);
});
