import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer as createWebServer } from "node:http";
import { createServer } from "node:net";
import { test } from "node:test";
import { eventually } from "../support/common.js";
import { reservePort } from "../support/ports.js";
import { startDevice } from "../support/device.js";

async function portOf(t, server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close());
  return server.address().port;
}

test("a wrong port says what is there, and what to do", async (t) => {
  const device = await startDevice(t);
  for (const [port, reason] of [
    [await portOf(t, createWebServer()), /web server's.*usually 1883/],
    [await reservePort(), /nothing listens.*check both/],
    [
      await portOf(
        t,
        createServer((socket) => socket.once("data", () => socket.end())),
      ),
      /no answer; check the port/,
    ],
  ]) {
    await device.configure({ mqtt: { url: `127.0.0.1:${port}` } });
    assert.match(await eventually(async () => (await device.get("/info")).broker.error), reason);
  }
});
