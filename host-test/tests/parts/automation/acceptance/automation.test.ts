import assert from "node:assert/strict";
import { test } from "node:test";
import { startBroker } from "../../../support/broker.js";
import { eventually } from "../../../support/common.js";
import { startDevice } from "../../../support/device.js";
import { assertValidDiscovery } from "../../../support/discovery-rules.js";
import { connectHomeAssistant } from "../../../support/home-assistant.js";

/** `read` gives the part that a component's template picks from its topic. */
async function adopt(t, id, ...flags) {
  const broker = await startBroker(t);
  const assistant = await connectHomeAssistant(t, broker);
  const device = await startDevice(t, "--mqtt", broker.url, ...flags);
  const config = await assistant.discover();
  const component = config.cmps[id];
  assertValidDiscovery(assistant.topic, config);
  return {
    device,
    assistant,
    send: (topic, payload) => assistant.client.publishAsync(component[topic], payload),
    read(topic, template) {
      const { text } = assistant.messages.findLast((message) => message.topic === component[topic]);
      return JSON.parse(text)[/^\{\{value_json\.(\w+)/.exec(component[template])[1]];
    },
  };
}

test("Home Assistant runs a thermostat, which a rule turns down", async (t) => {
  const { device, assistant, send, read } = await adopt(t, "climate", "--profile", "thermostat");
  await device.bench("temperature", { celsius: 18 });
  await send("temp_cmd_t", "21.5");
  await send("mode_cmd_t", "heat");
  await eventually(() => read("act_t", "act_tpl") === "heating");
  assert.deepEqual(
    [
      read("mode_stat_t", "mode_stat_tpl"),
      read("temp_stat_t", "temp_stat_tpl"),
      read("curr_temp_t", "curr_temp_tpl"),
      (await device.truth()).relay,
    ],
    ["heat", 21.5, 18, true],
  );
  const then = [
    { type: "set", entity: "climate.target", value: 15 },
    { type: "mqtt", topic: "Küche", text: "{climate.target}" },
  ];
  const when = { type: "threshold", entity: "climate.current", above: 19, for: 60 };
  assert.equal((await device.call("POST", "/rules", { id: "down", when, then })).status, 200);
  await device.bench("temperature", { celsius: 20 });
  assert.equal((await device.advance(70_000)).relay, false);
  await eventually(() => assistant.messages.some(({ topic, text }) => topic === "Küche" && text === "15"));
});

test("Home Assistant and a WebSocket move a cover", async (t) => {
  const { device, send, read } = await adopt(t, "cover", "--profile", "cover");
  const { socket, state } = await device.openSocket();
  await send("set_pos_t", "50");
  await eventually(() => read("stat_t", "val_tpl") === "opening");
  await eventually(async () => (await device.truth()).relays.join() === "true,false");
  await device.advance(16_000);
  await eventually(() => read("pos_t", "pos_tpl") === 50 && read("stat_t", "val_tpl") === "idle");
  socket.send('{"command":"cover","value":{"position":0}}');
  await eventually(() => state()?.cover.operation === "closing");
  await send("cmd_t", "STOP");
  await eventually(() => state().cover.operation === "idle");
  assert.deepEqual((await device.truth()).relays, [false, false]);
});
