/** The fan controller's manual, row by row, against the emulated fan. */
import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "node:test";
import { startBroker } from "../../../support/broker.js";
import { assertNear, eventually } from "../../../support/common.js";
import { startDevice } from "../../../support/device.js";
import { assertValidDiscovery } from "../../../support/discovery-rules.js";
import { connectHomeAssistant } from "../../../support/home-assistant.js";

const FIELDS = {
  active: "boolean",
  speed: "number",
  direction: "number",
  auto_hold: "boolean",
  voltage: "number",
  current: "number",
  power: "number",
  has_calibration: "boolean",
  is_calibrating: "boolean",
};

/** `fan(expected)` lets the keys be pressed, and checks what the emulated fan is really doing. */
async function startFan(t, profile, ...flags) {
  const device = await startDevice(t, "--profile", profile, ...flags);
  const fan = (expected) =>
    eventually(async () => {
      const truth = (await device.advance(8000)).fan;
      assert.deepEqual(truth, { ...truth, ...expected });
      return truth;
    });
  return { device, fan };
}

/** What the manual says of state and commands holds for any fan. */
for (const [profile, top] of [
  ["fan-maxxfan", 10],
  ["fan-tuya", 10],
]) {
  test(`${profile}: REST takes each field in each form, and ignores the rest`, async (t) => {
    const { device, fan } = await startFan(t, profile);
    const answer = await device.set({ active: true, speed: top - 2, colour: "red", voltage: 1 });
    assert.deepEqual(
      [answer.active, answer.speed, Object.keys(answer)],
      [true, top - 2, Object.keys(await device.state())],
    );
    await fan({ running: true, speed: top - 2 });
    for (const speed of [0, top + 1, -1, 2.5, "fast", null])
      assert.equal((await device.set({ speed })).speed, top - 2);
    for (const [index, direction] of [0, "anything", null].entries()) {
      assert.equal((await device.set({ direction })).direction, 1 - (index % 2));
      await fan({ reverse: index % 2 === 0, speed: top - 2 });
    }
    for (const active of [0, 1, false]) {
      assert.equal((await device.set({ active })).active, Boolean(active));
      await fan({ running: Boolean(active) });
    }
  });

  test(`${profile}: the WebSocket takes each command, and a burst ends on the last`, async (t) => {
    const { device, fan } = await startFan(t, profile);
    const [sender, other] = [await device.openSocket(), await device.openSocket()];
    const send = (command, value) => sender.socket.send(JSON.stringify({ command, value }));
    for (const [command, value, expected, truth] of [
      ["active", true, { active: true }, { running: true }],
      ["active", 2, { active: false }, { running: false }],
      ["active", 1, { active: true }, { running: true }],
      ["speed", top - 1, { speed: top - 1 }, { speed: top - 1 }],
      ["speed", "+", { speed: top }, { speed: top }],
      ["speed", "+", { speed: top }, { speed: top }],
      ["speed", "-", { speed: top - 1 }, { speed: top - 1 }],
      ["direction", undefined, { direction: 1 }, { reverse: true }],
      ["direction", 1, { direction: 0 }, { reverse: false }],
    ]) {
      const seen = other.frames.length;
      send(command, value);
      await eventually(
        () =>
          other.frames.length > seen && !assert.deepEqual(other.state(), { ...other.state(), ...expected }),
      );
      await fan(truth);
    }
    for (let count = 0; count < 40; count++) send("speed", 1 + ((count * 7) % top));
    send("speed", 99);
    send("unheard-of");
    send("speed", 2);
    send("active", 0);
    await eventually(() => other.state().active === false);
    send("active", true);
    await fan({ running: true, speed: 2 });
    assert.ok(!sender.frames.some(({ type }) => type === "error"));
  });

  test(`${profile}: every speed maps both ways through Home Assistant's range rules`, async (t) => {
    const broker = await startBroker(t);
    const assistant = await connectHomeAssistant(t, broker);
    const { device, fan } = await startFan(t, profile, "--mqtt", broker.url);
    const { cmps } = await assistant.discover();
    assertValidDiscovery(assistant.topic, assistant.config);
    const [config, ...others] = Object.values(cmps).filter(({ p }) => p === "fan");
    assert.deepEqual([others, cmps.speed, config.spd_rng_min, config.spd_rng_max], [[], undefined, 1, top]);
    const latest = (topic) => assistant.messages.findLast((message) => message.topic === topic).text;
    const setPercentage = (percent) =>
      assistant.client.publishAsync(config.pct_cmd_t, String(Math.ceil((top * percent) / 100)));
    for (let speed = 1; speed <= top; speed++) {
      await setPercentage(Math.floor((100 * speed) / top));
      await fan({ running: true, speed });
      await eventually(() => latest(config.pct_stat_t) === String(speed) && latest(config.stat_t) === "ON");
    }
    await assistant.client.publishAsync(config.dir_cmd_t, "reverse");
    await assistant.client.publishAsync(config.dir_cmd_t, "reverse");
    await fan({ reverse: true });
    await setPercentage(0);
    await fan({ running: false });
    await eventually(() => latest(config.stat_t) === "OFF" && latest(config.dir_stat_t) === "reverse");
    assert.equal((await device.state()).speed, top);
  });
}

test("the state has each field of the manual, and follows hold, the lid, get and the log", async (t) => {
  const { device, fan } = await startFan(t, "fan-maxxfan");
  await device.set({ active: true, speed: 6, auto_hold: 1 });
  await fan({ running: true, speed: 6, auto: true, lidOpen: true });
  const { load } = await device.advance(15_000);
  const state = await device.state();
  for (const [field, type] of Object.entries(FIELDS)) assert.equal(typeof state[field], type, field);
  for (const [field, truth] of Object.entries({
    voltage: load.voltage,
    current: load.current,
    power: load.voltage * load.current,
  }))
    assertNear(state[field], truth, 0.005, field);

  const [sender, other] = [await device.openSocket(), await device.openSocket()];
  const send = (command, value) => sender.socket.send(JSON.stringify({ command, value }));
  send("hold", false);
  send("openclose");
  await fan({ auto: false, lidOpen: false, running: true });
  await device.bench("meter", { silent: true });
  await device.advance(20_000);
  await eventually(() =>
    other.frames.some(({ type, raw }) => type === "log" && /^E \(\d+\) meter: /.test(raw)),
  );

  // What the jump has sent comes before the pong.
  await Promise.all([sender, other].map(({ socket }) => (socket.ping(), once(socket, "pong"))));
  const [asked, told] = [sender.frames.length, other.frames.length];
  for (let count = 0; count < 20; count++) send("get");
  await eventually(() => sender.frames.length >= asked + 20);
  assert.ok(other.frames.length <= told + 2, "get is answered to its sender alone");
});

test("calibrate learns the speeds, and reset erases the settings", async (t) => {
  const { device, fan } = await startFan(t, "fan-maxxfan");
  const { socket, state } = await device.openSocket();
  socket.send('{"command":"calibrate"}');
  await eventually(() => state()?.is_calibrating);
  await device.advance(40_000);
  socket.send('{"command":"calibrate"}');
  // The bench has another port. The pong shows that the command came before the jump.
  socket.ping();
  await once(socket, "pong");
  await device.advance(65_000);
  // A jump of two pings can outrun the host's sockets, and the device then drops the client as stalled.
  const later = await device.openSocket();
  await eventually(() => later.state()?.has_calibration && !later.state().is_calibrating);
  await fan({ running: false });
  await device.bench("fan", { running: true, speed: 7 });
  await device.advance(25_000);
  await eventually(() => later.state().active && later.state().speed === 7);

  later.socket.send('{"command":"reset"}');
  await eventually(async () => (await device.truth()).accessPoint ?? false);
  assert.deepEqual(
    [(await device.get("/settings")).wifi.ssid, (await device.state()).has_calibration],
    ["", true],
  );
});

for (const echoWindow of [0, 500]) {
  test(`plain topics with an echo window of ${echoWindow}: no echo acts, and no command is swallowed`, async (t) => {
    const broker = await startBroker(t);
    const client = await connectHomeAssistant(t, broker);
    const { device, fan: jumpUntil } = await startFan(t, "fan-maxxfan", "--mqtt", broker.url);
    await client.discover();
    /**
     * The device waits 10 s for an echo, so no jump may begin while one is on its way. The broker keeps the order:
     * after one round trip the commands have been taken, and after a second their echoes have been heard.
     */
    async function fan(expected) {
      for (const led of ["OFF", "ON"]) {
        await client.command("led", led, { qos: 1 });
        await eventually(() => client.state("led") === led);
      }
      await jumpUntil(expected);
    }
    const names = [
      "speed",
      "direction",
      "auto",
      "active",
      "openClose",
      "voltage",
      "current",
      "power",
      "keepalive",
    ];
    const topic = (name) => `/Lüfter/${name}`;
    const heard = (name) =>
      client.messages.filter((message) => message.topic === topic(name)).map(({ text }) => text);
    const publish = (name, text, flags) =>
      client.client.publishAsync(topic(name), text, { qos: 1, ...flags });
    const qualities = new Set();
    client.client.on("message", (name, _payload, { qos }) => name.startsWith("/L") && qualities.add(qos));
    await client.client.subscribeAsync("#", { qos: 1 });
    await publish("openClose", "stale", { retain: true });
    await device.advance(3000);
    await device.configure({
      fanTopics: { ...Object.fromEntries(names.map((name) => [name, topic(name)])), echoWindow },
    });
    await eventually(() => heard("keepalive").length > 0);
    assert.deepEqual(["speed", "direction", "auto", "active", "voltage"].flatMap(heard), [
      "1",
      "0",
      "0",
      "0",
      "12.600",
    ]);

    await publish("active", "1");
    for (const speed of ["7", "1", " 5 ", "11"]) await publish("speed", speed);
    await publish("auto", "1");
    await fan({ running: true, speed: 5, auto: true, reverse: false, lidOpen: true });
    await Promise.all([1, 2, 3].map(() => device.set({ direction: 0 })));
    await fan({ reverse: true });
    await publish("direction", "1");
    await publish("openClose", "whatever");
    await fan({ reverse: true, lidOpen: false });
    await publish("direction", "0");
    await fan({ reverse: false });

    const beats = heard("keepalive").length;
    await device.advance(60_000);
    await eventually(() => heard("keepalive").length > beats && /^0\.6\d\d$/.test(heard("current").at(-1)));
    assert.match(heard("power").at(-1), /^7\.8\d\d$/);
    assert.deepEqual(
      [[...qualities], (await device.state()).direction, heard("openClose").length],
      [[1], 0, 2],
    );
  });
}
