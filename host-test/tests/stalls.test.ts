/** A busy host may hold a process up for seconds. Its timers then run before it reads what has arrived. */
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:net";
import { test } from "node:test";
import { send } from "../../tools/remote/http.js";
import { VirtualClock } from "../board/clock.js";
import { Pacer } from "../board/pacer.js";
import { ONLINE_MS, unpoweredRig } from "./support/rig.js";

test("the simulator hurries a join, and not the rest of a stall that the join falls into", () => {
  const { device } = unpoweredRig();
  const host = new VirtualClock();
  let tick;
  new Pacer(device, { ticks: () => host.now, set: (callback) => (tick = callback) }, 1000);
  device.powerOn();
  host.advance(3000);
  tick();
  assert.ok(device.wifi.joined);
  assert.ok(device.clock.now > 5000 && device.clock.now < 3000 + ONLINE_MS, `${device.clock.now} ms`);
});

test("a stream is not taken for quiet while a piece of it waits to be read", async (t) => {
  const quietMs = 10;
  const server = createServer().listen(0, "127.0.0.1");
  t.after(() => server.close());
  await once(server, "listening");
  const accepted = once(server, "connection");
  function counts(piece) {
    if (piece === "first")
      setImmediate(() => {
        socket.write(" second");
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3 * quietMs);
      });
    return true;
  }
  const address = { ip: "127.0.0.1", port: server.address().port, label: "plug" };
  const answer = send(address, { path: "/events", stream: { quietMs, counts } });
  const [socket] = await accepted;
  socket.on("error", () => {}).resume();
  socket.setNoDelay().write("HTTP/1.1 200 OK\r\n\r\nfirst");
  assert.equal(String((await answer).body), "first second");
});
