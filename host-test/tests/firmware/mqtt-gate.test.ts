import assert from "node:assert/strict";
import { test } from "node:test";
import { MqttGate } from "../../../modules/platform/portable/mqtt-gate.js";
import { MemorySocket } from "../../board/memory-network.js";

function feed(bytes, fragment) {
  const tasks = [];
  const seen = [];
  const socket = Object.assign(new MemorySocket((task) => tasks.push(task)), { fragment });
  const gate = new MqttGate({
    open: (callbacks) => (socket.attach(callbacks), socket),
    client: {
      onReadable: (count) => seen.push([Buffer.from(gate.read(count)).toString("hex"), gate.retained]),
      onWritable() {},
    },
    onOversize: () => seen.push("oversize"),
    onFailure: (reason) => seen.push(reason),
  });
  socket.send(Buffer.from(bytes, "hex"));
  while (tasks.length > 0) tasks.shift()();
  return seen;
}

test("whole packets pass with their retain flag; empty and huge messages do not", () => {
  const [connack, retained, empty, live, ping] = [
    "20020000",
    "310400016131",
    "3003000161",
    "300400016130",
    "d000",
  ];
  const huge = `30e807000161${"00".repeat(997)}`;
  for (const fragment of [1, 3, 536])
    assert.deepEqual(feed(connack + retained + empty + huge + live + ping, fragment), [
      [connack, false],
      [retained, true],
      "oversize",
      [live, false],
      [ping, false],
    ]);
});

test("a refusal and a stranger are named", () => {
  assert.deepEqual(feed("20020005", 2), ["the broker refused the user name or password"]);
  assert.deepEqual(feed("ffffffffffff", 2), ["it does not speak MQTT"]);
});
