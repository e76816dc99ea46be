import fc from "fast-check";
import assert from "node:assert/strict";
import { test } from "node:test";
import { fromBase64 } from "../../../../modules/core/data/bytes.js";
import { Refusal } from "../../../../modules/core/data/errors.js";
import { FrameReader } from "../../../../modules/links/esphome/frames.js";
import { Fields, Message } from "../../../../modules/links/shared/protobuf.js";
import { connectPeer, decode, encode, fixed, float, frame, KEY, Peer } from "./support/esphome-peer.js";
import { runsOf } from "../../support/fuzz.js";
import { startRig } from "../../support/rig.js";

const check = (numRuns, ...property) => fc.assert(fc.property(...property), runsOf(6053, numRuns));
const bytes = (maxLength) => fc.uint8Array({ maxLength, size: "max" });
const settings = { esphome: { key: KEY } };

function assertSound(rig) {
  assert.equal(rig.device.crashes, 0);
  const faults = /^E |is not a function|Cannot read|bounds|Invalid typed|Invalid DataView/;
  assert.deepEqual(
    rig.log.filter((line) => faults.test(line)),
    [],
  );
}

test("Base64 is read as Node writes it", () => {
  check(200, bytes(40), (data) => assert.deepEqual(fromBase64(Buffer.from(data).toString("base64")), data));
});

test("frames come out whole, however the stream is cut", () => {
  check(300, fc.array(bytes(300), { maxLength: 6 }), fc.integer({ min: 1, max: 400 }), (payloads, size) => {
    const stream = Buffer.concat(payloads.map(frame));
    const reader = new FrameReader();
    const waiting = [];
    const wire = { take: () => waiting.pop(), putBack: (rest) => rest.length > 0 && waiting.push(rest) };
    const found = [];
    for (let at = 0; at < stream.length; at += size) {
      waiting.push(stream.subarray(at, at + size));
      for (let payload; (payload = reader.read(wire, 300));) found.push(payload);
    }
    assert.deepEqual(found, payloads);
  });
});

test("messages agree with another codec, in both directions", () => {
  const field = fc.integer({ min: 4, max: 300 });
  check(
    500,
    fc.nat(2 ** 32 - 1),
    fc.string({ unit: "grapheme" }),
    bytes(200),
    field,
    (number, text, data, last) => {
      const key = new Uint8Array(Uint32Array.of(number).buffer);
      const expected = encode({ 1: number, 2: text, 3: fixed(key), [last]: data });
      const written = new Message(1).uint(1, number).text(2, text).fixed(3, number).bytes(last, data).body;
      assert.deepEqual(decode(written), decode(expected));
      const fields = new Fields(expected);
      assert.deepEqual(
        [fields.uint(1), fields.text(2), fields.fixed(3), [...fields.bytes(last)]],
        [number, text, number, [...data]],
      );
    },
  );
});

test("any bytes are read as fields or refused", () => {
  const likely = fc.array(fc.oneof(fc.constantFrom(8, 9, 10, 13, 0, 1, 2, 255), fc.nat(255)), {
    maxLength: 24,
  });
  check(5000, likely, fc.constantFrom("uint", "fixed", "float", "bytes", "text"), (data, method) => {
    try {
      assert.notEqual(new Fields(Uint8Array.from(data))[method](1), undefined);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  });
});

test("noise before the handshake, and a damaged frame after it, end only that connection", () => {
  const rig = startRig({ settings });
  const bystander = connectPeer(rig);
  const { key } = bystander.list().relay;
  const piece = fc.oneof(
    bytes(60),
    bytes(60).map(frame),
    fc.constant(frame([])),
    bytes(60).map((data) => frame([0, ...data])),
  );
  check(200, fc.array(piece, { maxLength: 4 }), fc.nat(29), fc.nat(7), (pieces, at, bit) => {
    const stranger = new Peer(rig);
    stranger.socket.send(Buffer.concat([frame([]), ...pieces].slice(at % 2)));
    const peer = connectPeer(rig);
    const command = peer.seal(33, encode({ 1: key, 2: true }));
    command[at] ^= 1 << bit;
    peer.socket.send(Buffer.concat([command, Buffer.alloc(1700)]));
    rig.advance(0);
    assert.deepEqual([peer.socket.closed, rig.relay.closed], [true, false]);
  });
  assert.equal(bystander.send(7).at(-1).type, 8);
  assertSound(rig);
});

test("any message from a client with the key leaves the connection working", () => {
  for (const profile of [
    "plug-bl0940",
    "fan-maxxfan",
    "thermostat",
    "cover",
    { uart: { rx: 16, tx: 17 }, infrared: { pin: 4 } },
  ]) {
    // The first price would add entities, for which a client is asked to connect again.
    const rig = startRig({ profile, settings: { ...settings, tariff: { price: 0.3 } } });
    const peer = connectPeer(rig);
    // Buttons restart and reset the device.
    const keys = Object.values(peer.list())
      .filter(({ type }) => type !== 61)
      .map(({ key }) => key);
    const key = fc.constantFrom(...keys);
    const value = fc.oneof(fc.boolean(), fc.nat(12), fc.nat(), fc.float().map(float), bytes(12), key);
    const fields = fc.dictionary(fc.integer({ min: 1, max: 21 }).map(String), value, { maxKeys: 6 });
    const body = fc.oneof(
      bytes(30),
      fields.map(encode),
      fc.tuple(key, fields).map(([first, rest]) => encode({ ...rest, 1: first })),
    );
    const known = fc.constantFrom(1, 9, 11, 20, 28, 30, 31, 33, 48, 51, 54, 62, 99, 136, 138, 140, 142, 144);
    check(
      400,
      fc.oneof({ arbitrary: known, weight: 9 }, fc.integer({ min: 6, max: 65535 })),
      body,
      (type, data) => {
        peer.send(type, data);
        peer.receive(100);
        assert.ok(peer.send(7).some((message) => message.type === 8));
      },
    );
    assertSound(rig);
  }
});
