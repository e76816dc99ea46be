import assert from "node:assert/strict";
import { test } from "node:test";
import { startRig } from "../support/rig.js";

const textOf = (socket) => Buffer.from(socket.received).toString("latin1");
const statuses = (socket) =>
  [...textOf(socket).matchAll(/HTTP\/1\.1 (\d+)/g)].map((match) => Number(match[1]));

function exchange(rig, text, fragment = 536) {
  const socket = Object.assign(rig.connect(), { fragment });
  socket.send(text);
  rig.advance(0);
  return socket;
}

function openWebSocket(rig) {
  const key = "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==";
  return exchange(
    rig,
    `GET /ws HTTP/1.1\r\nUpgrade: WebSocket\r\nSec-WebSocket-Version: 13\r\n${key}\r\n\r\n`,
  );
}

const frame = (first, text) =>
  Buffer.from([first, 0x80 | text.length, 0, 0, 0, 0, ...Buffer.from(text, "latin1")]);

test("pipelined requests work in any fragments, on one connection", () => {
  for (const fragment of [1, 7, 536]) {
    const rig = startRig();
    const post = 'POST /state HTTP/1.1\r\ncontent-LENGTH:  14 \r\n\r\n{"relay":true}';
    const socket = exchange(
      rig,
      `${post}GET /entities HTTP/1.1\n\n\r\nHEAD /state?x=1 HTTP/1.1\r\n\r\n`,
      fragment,
    );
    assert.deepEqual([statuses(socket), socket.closed, rig.relay.closed], [[200, 200, 200], false, true]);
    assert.ok(textOf(socket).endsWith("\r\n\r\n"), "HEAD has no body");
  }
});

test("a refused request does not cost the pipelined ones after it their answers", () => {
  const rig = startRig();
  const socket = rig.connect();
  socket.send("DELETE /rules HTTP/1.1\r\n\r\n".repeat(3) + "GET /state HTTP/1.1\r\n\r\n");
  rig.advance(0);
  assert.deepEqual(String(Buffer.from(socket.received)).match(/(?<=HTTP\/1.1 )\d+/g), [
    "400",
    "400",
    "400",
    "200",
  ]);
});

test("each bad request gets its status and its reason", () => {
  const rig = startRig();
  const post = (body) => `POST /state HTTP/1.1\r\nContent-Length: ${body.length}\r\n\r\n${body}`;
  for (const [request, status, reason] of [
    ["hello\r\n", 400, "request line"],
    ["GET / HTTP/2.0\r\n", 505, "HTTP/1.1"],
    [`GET /${"a".repeat(800)}`, 414, "longer than 768"],
    ["GET /nothing HTTP/1.1\r\n\r\n", 404, "/nothing"],
    ["DELETE /state HTTP/1.1\r\n\r\n", 405, "Allow: GET, POST"],
    ["GET /ws HTTP/1.1\r\n\r\n", 426, "WebSocket"],
    [`GET /state HTTP/1.1\r\n${"A: b\r\n".repeat(70)}`, 431, "more than 64"],
    [`GET /state HTTP/1.1\r\nHost: ${"h".repeat(800)}`, 431, "host"],
    ["POST /state HTTP/1.1\r\nContent-Length: -1\r\n\r\n", 400, "content-length"],
    ["POST /state HTTP/1.1\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\n", 400, "twice"],
    ["POST /state HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n", 411, "Content-Length"],
    [post(""), 400, "empty"],
    [post("[true]"), 400, "JSON object"],
    [post("[".repeat(500)), 400, "deeper than 8"],
    [post(`[${"0,".repeat(500)}0]`), 413, "more than 400"],
    [post('{"__proto__":1}'), 400, "no such entity"],
    [post('{"relay":null}'), 400, "relay: must be true or false"],
    [post('{"relay":true,"power":5}'), 400, "power: is read-only"],
  ]) {
    const socket = exchange(rig, request);
    assert.deepEqual(statuses(socket), [status], request);
    assert.ok(textOf(socket).includes(reason), textOf(socket));
  }
  assert.equal(rig.relay.moves, 0);
});

test("a dripping request, an idle connection and a client that does not read are all dropped", () => {
  const rig = startRig();
  const idle = exchange(rig, "GET /state HTTP/1.1\r\n\r\n");
  const deaf = Object.assign(rig.connect(), { stalled: true });
  deaf.send("GET /entities HTTP/1.1\r\n\r\n".repeat(5));
  const dripping = exchange(rig, "GET /state HTTP/1.1\r\nX: ");
  for (let second = 0; second < 11; second++) {
    dripping.send("x");
    rig.advance(1000);
  }
  assert.deepEqual(
    [statuses(dripping), dripping.closed, deaf.closed, idle.closed],
    [[408], true, true, false],
  );
  rig.advance(5000);
  assert.deepEqual([statuses(idle), idle.closed], [[200], true]);
});

test("one large body is taken at a time, and small ones pass it", () => {
  const rig = startRig();
  const head = "PATCH /settings HTTP/1.1\r\nContent-Length: 8000\r\nExpect: 100-continue\r\n\r\n";
  const first = exchange(rig, head);
  assert.deepEqual([statuses(first), statuses(exchange(rig, head))], [[100], [503]]);
  assert.equal(rig.set({ relay: true }).relay, true);
  first.hangUp();
  rig.advance(0);
  assert.deepEqual(statuses(exchange(rig, head + "{}".padEnd(8000))), [100, 200]);
});

test("a WebSocket message may be fragmented around a ping; broken frames close it", () => {
  const rig = startRig();
  const socket = Object.assign(openWebSocket(rig), { fragment: 1 });
  socket.send(
    Buffer.concat([frame(0x01, '{"command":"re'), frame(0x89, "hi"), frame(0x80, 'lay","value":1}')]),
  );
  rig.advance(0);
  assert.ok(rig.relay.closed && textOf(socket).includes("\x8a\x02hi"));
  for (const [bytes, code] of [
    [Buffer.from([0x81, 0x01, 0x41]), 1002],
    [frame(0x80, "x"), 1002],
    [frame(0x82, "x"), 1003],
    [frame(0x81, "\xff"), 1007],
    [Buffer.from([0x81, 0xff]), 1009],
  ]) {
    const other = openWebSocket(rig);
    const before = other.received.length;
    other.send(bytes);
    rig.advance(0);
    assert.deepEqual([Buffer.from(other.received).readUInt16BE(before + 2), other.closed], [code, true]);
  }
});

test("a fifth WebSocket is refused, until one that has stalled is dropped", () => {
  const rig = startRig();
  const sockets = Array.from({ length: 5 }, () => openWebSocket(rig));
  assert.deepEqual(sockets.flatMap(statuses), [101, 101, 101, 101, 503]);
  sockets[0].stalled = true;
  rig.advance(180_000);
  assert.deepEqual(
    [sockets[0].closed, sockets[1].closed, statuses(openWebSocket(rig))],
    [true, false, [101]],
  );
});

test("slow clients make way before a connection that was kept open more recently", () => {
  const rig = startRig();
  const slow = Array.from({ length: 5 }, () => exchange(rig, "GET /state HTTP/1.1\r\nX-Slow: "));
  rig.advance(10);
  const kept = exchange(rig, "GET /state HTTP/1.1\r\n\r\n");
  assert.deepEqual(statuses(exchange(rig, "GET /state HTTP/1.1\r\n\r\n")), [200]);
  assert.deepEqual([kept.closed, slow.flatMap(statuses)], [false, [503]]);
});
