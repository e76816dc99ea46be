import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import { test } from "node:test";
import { eventually } from "../support/common.js";
import { reservePort } from "../support/ports.js";
import { startDevice } from "../support/device.js";

/**
 * Runs for `ms`, and returns the distinct steps that the light went through, as "colour ms". The clock also runs
 * between two requests, so a pattern that ends by itself is watched `from` the bench's answer to what began it.
 */
async function watch(device, ms, from) {
  const { ms: start } = from ?? (await device.truth());
  const { indicator } = await device.advance(ms);
  const lit = { red: false, green: false };
  const colours = new Map();
  const name = ({ red, green }) => (red && green ? "amber" : red ? "red" : green ? "green" : "dark");
  for (const edge of await device.trace()) {
    if (!(edge.part in lit)) continue;
    lit[edge.part] = edge.on;
    if (edge.ms > start && edge.ms <= start + ms) colours.set(edge.ms, name(lit));
  }
  const times = [...colours.keys()];
  const steps = times.slice(1).map((end, index) => `${colours.get(times[index])} ${end - times[index]}`);
  return times.length === 0 ? [`steady ${name(indicator)}`] : [...new Set(steps)].sort();
}

test("online is steady green, a fault steady red, and the switch darkens both", async (t) => {
  const device = await startDevice(t);
  assert.deepEqual((await device.trace())[0], { ms: 0, part: "red", on: true }, "starting is red");
  await eventually(() => device.output.some((line) => line.includes("mqtt: connected")));
  assert.deepEqual(await watch(device, 5000), ["steady green"]);
  await device.bench("meter", { silent: true });
  await device.advance(5000);
  assert.deepEqual(await watch(device, 5000), ["steady red"]);
  await device.set({ led: false });
  assert.deepEqual(await watch(device, 5000), ["steady dark"]);
});

test("joining is slow green, and its failure slow red and green", async (t) => {
  const device = await startDevice(t, "--profile", "rowi2");
  const lost = await device.bench("wifi", { up: false });
  assert.deepEqual(await watch(device, 6000, lost), ["dark 1500", "green 1500"]);
  assert.deepEqual(await watch(device, 30_000, await device.advance(6000)), ["green 1500", "red 1500"]);
  assert.equal((await device.truth()).indicator.blue, false);
});

test("registering is fast green, and its failure fast red and green", async (t) => {
  const mute = createServer((socket) => socket.on("error", () => {}).resume());
  await once(mute.listen(0, "127.0.0.1"), "listening");
  t.after(() => mute.close());
  const device = await startDevice(t, "--mqtt", `127.0.0.1:${mute.address().port}`);
  assert.deepEqual(await watch(device, 3000), ["dark 250", "green 250"]);
  await device.configure({ mqtt: { url: `127.0.0.1:${await reservePort()}` } });
  await eventually(() => device.output.some((line) => line.includes("mqtt: cannot connect")));
  assert.deepEqual(await watch(device, 5000), ["green 250", "red 250"]);
});

test("a 3 s hold sounds tone 2 and resets; pairing is fast red with tone 1", async (t) => {
  const device = await startDevice(t);
  await device.bench("button", { ms: 2900 });
  assert.equal((await device.advance(2000)).boots, 1);
  await device.bench("button", { ms: 3000 });
  const { tones, boots, relayMoves } = await device.advance(2000);
  assert.deepEqual({ tones, boots, relayMoves }, { tones: [2, 1], boots: 2, relayMoves: 0 });
  assert.deepEqual(await watch(device, 3000), ["dark 250", "red 250"]);
});
