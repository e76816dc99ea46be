import assert from "node:assert/strict";
import { test } from "node:test";
import { assertUnharmed } from "../support/unharmed.js";
import { handOver, IMAGE, install, readyRig } from "../support/update.js";

const REQUESTS = [
  "GET /info HTTP/1.1\r\n\r\n".repeat(20),
  "GET /networks HTTP/1.1\r\n\r\n",
  `GET /log HTTP/1.1\r\nCookie: ${"x".repeat(20_000)}\r\n\r\n`,
  `POST /wifi/join HTTP/1.1\r\nContent-Length: 81920\r\n\r\n${" ".repeat(81_920)}`,
  "POST /update HTTP/1.1\r\nContent-Length: 23000000\r\n\r\n",
  `POST /update HTTP/1.1\r\nContent-Length: ${IMAGE.length}\r\n\r\n`,
  "GET /info HT",
];

test("under ten times the clients and sizes, the recovery image obeys its button, and then takes the firmware", () => {
  const rig = readyRig({ layout: "recovery", settings: { button: {} } });
  rig.advance(1000);
  handOver(rig);
  const sockets = [];
  for (let second = 0; second < 6; second++) {
    const { closed } = rig.relay;
    for (let count = 0; count < 60; count++) {
      const socket = Object.assign(rig.connect(), { stalled: count % 3 === 0 });
      socket.send(REQUESTS[(second + count) % REQUESTS.length]);
      sockets.push(socket);
      rig.advance(1);
    }
    rig.press(100);
    rig.advance(840);
    assert.equal(rig.relay.closed, !closed);
  }
  rig.advance(2 * 60_000);
  assert.ok(
    sockets.every(({ closed }) => closed),
    "no client holds a socket",
  );
  assert.ok(!sockets.some(({ received }) => Buffer.from(received).includes("HTTP/1.1 500")));
  assertUnharmed(rig);
  assert.equal(install(rig, IMAGE).status, 200);
  assert.deepEqual([rig.state().last_update, rig.device.boots], ["on trial", 3]);
});
