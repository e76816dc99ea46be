import assert from "node:assert/strict";
import { test } from "node:test";
import { connectPeer, decode } from "../esphome/support/esphome-peer.js";
import { bytes, hex, phoneFor } from "./support/ble.js";
import { addGadget, ADDRESS, ofType, report, startProxy } from "./support/proxy.js";

const LONG = Uint8Array.from({ length: 300 }, (_, at) => at);
/** The values have the handles 3 and 6, and the first one's subscription 4. */
const services = [
  {
    uuid: "fff0",
    characteristics: [
      { uuid: "fff1", properties: 2 | 4 | 8 | 16, value: bytes("01") },
      { uuid: "fff2", properties: 2, value: LONG },
    ],
  },
  { uuid: "180f", characteristics: [] },
];

const ask = (peer, type, fields, ms = 1000) => [
  ...peer.send(type, { 1: ADDRESS, ...fields }),
  ...peer.receive(ms),
];
const connect = (peer, address = ADDRESS, ms = 1000) => ask(peer, 68, { 1: address, 2: 5, 3: true }, ms);
const errorOf = (messages) => ofType(messages, 82)[0][3][0];

function startConnected(ble) {
  const { rig, peer } = startProxy(ble);
  const gadget = addGadget(rig, { services, mtu: 100 });
  assert.deepEqual(connect(peer), [{ type: 69, 1: [ADDRESS], 2: [1], 3: [100] }]);
  return { rig, peer, gadget };
}

for (const role of ["server", "client"])
  test(`as a ${role}, it discovers, reads, writes and is notified`, () => {
    const { peer, gadget } = startConnected({ role });
    const listed = ask(peer, 70);
    assert.deepEqual(
      listed.map(({ type }) => type),
      [71, 71, 72],
    );
    const found = decode(listed[0][2][0])[3].map(decode);
    assert.deepEqual(
      found.map((each) => [each[2][0], each[3][0], each[4] && decode(each[4][0])[2][0]]),
      [
        [3, 30, 4],
        [6, 2, undefined],
      ],
    );
    assert.equal(hex(ask(peer, 73, { 2: 6 })[0][3][0]), hex(LONG));
    assert.deepEqual(ask(peer, 75, { 2: 3, 3: true, 4: bytes("02") }), [{ type: 83, 1: [ADDRESS], 2: [3] }]);
    assert.deepEqual([ask(peer, 75, { 2: 3, 4: bytes("03") }), hex(gadget.values[0])], [[], "03"]);
    assert.equal(ask(peer, 78, { 2: 3, 3: true })[0].type, 84);
    assert.equal(ask(peer, 77, { 2: 4, 3: bytes("0100") })[0].type, 83);
    assert.equal(hex(ask(peer, 76, { 2: 4 })[0][3][0]), "0100");
    gadget.change("fff1", bytes("04"));
    assert.equal(hex(ofType(peer.receive(), 79)[0][3][0]), "04");
    ask(peer, 78, { 2: 3, 3: false });
    gadget.change("fff1", bytes("05"));
    assert.deepEqual(peer.receive(), []);
    assert.deepEqual(ask(peer, 68, { 2: 1 }), [{ type: 69, 1: [ADDRESS], 4: [0] }]);
    assert.equal(gadget.peripheral.links.length, 0);
  });

test("a request that cannot be done gets its error, and the next one works", () => {
  const { rig, peer } = startConnected();
  assert.equal(errorOf(ask(peer, 75, { 2: 6, 3: true, 4: bytes("02") })), 3);
  for (const handle of [0, 99, 0x10003]) assert.equal(errorOf(ask(peer, 73, { 2: handle })), 1);
  assert.equal(errorOf(ask(peer, 75, { 2: 3, 3: true, 4: new Uint8Array(513) })), 13);
  assert.equal(errorOf(ask(peer, 75, { 2: 3, 4: new Uint8Array(98) })), 0x85);
  assert.equal(errorOf(ask(peer, 73, { 1: 5, 2: 3 })), 0x82);
  assert.equal(errorOf(ask(connectPeer(rig), 73, { 2: 3 })), 0x82);
  const burst = Array.from({ length: 20 }, () => ask(peer, 73, { 2: 3 }, 0)).flat();
  assert.deepEqual([ofType(burst, 82).length, ofType(peer.receive(2000), 74).length], [4, 16]);
  assert.deepEqual(ask(peer, 68, { 2: 2 }), [{ type: 85, 1: [ADDRESS], 3: [6] }]);
  assert.deepEqual(ask(peer, 68, { 2: 3 }), [{ type: 86, 1: [ADDRESS], 3: [6] }]);
  assert.deepEqual(ask(peer, 68, { 2: 6 }), [{ type: 88, 1: [ADDRESS], 2: [1] }]);
});

test("the free connections are those that phones have left too", () => {
  const { rig, peer } = startConnected();
  assert.deepEqual(peer.send(80), [{ type: 81, 1: [1], 2: [2], 3: [ADDRESS] }]);
  const phones = [1, 2].map((number) => phoneFor(rig, number).connect());
  assert.deepEqual(peer.receive(300)[0][1], [0]);
  assert.deepEqual(connect(peer, 7)[0][4], [0x80]);
  phones[0].disconnect();
  assert.deepEqual(peer.receive(300)[0][1], [1]);
});

test("an absent, a silent and a vanishing device each give their place back", () => {
  const { rig, peer, gadget } = startConnected();
  assert.deepEqual(ofType(connect(peer, 7, 11_000), 69), [{ type: 69, 1: [7], 4: [0x3e] }]);
  assert.deepEqual(connect(peer, 7), []);
  assert.deepEqual(ask(peer, 68, { 1: 7, 2: 1 }), [{ type: 69, 1: [7], 4: [0] }]);
  gadget.mute = true;
  assert.equal(ofType(ask(peer, 73, { 2: 3 }, 31_000), 69).length, 1);
  gadget.mute = false;
  connect(peer);
  gadget.remove();
  assert.deepEqual(peer.receive(), [{ type: 69, 1: [ADDRESS], 4: [0x13] }]);
  assert.equal(report(rig).connections, 0);
});

test("a client that goes leaves no connection and no attempt behind", () => {
  const { rig, peer, gadget } = startConnected();
  connect(peer, 7);
  peer.socket.hangUp();
  rig.advance(500);
  assert.deepEqual(
    [gadget.peripheral.links.length, rig.device.ble.connecting, report(rig).connections],
    [0, false, 0],
  );
});

test("notifications that a stalled client cannot take are dropped and counted", () => {
  const { rig, peer, gadget } = startConnected();
  ask(peer, 78, { 2: 3, 3: true });
  ask(peer, 77, { 2: 4, 3: bytes("0100") });
  peer.socket.stalled = true;
  for (let count = 0; count < 100; count++, rig.advance(10)) gadget.change("fff1", new Uint8Array(90));
  peer.socket.stalled = false;
  peer.socket.acknowledge();
  const { droppedNotifications } = report(rig);
  assert.ok(droppedNotifications > 50);
  assert.equal(ofType(peer.receive(), 79).length + droppedNotifications, 100);
});

test("the profile's peers keep their connections, and take turns with the proxy to connect", () => {
  const start = (count) => {
    const peers = ["a", "b", "c"].slice(0, count).map((id, at) => ({
      id,
      name: id,
      address: `02:00:00:00:01:0${at}`,
      characteristics: [
        { id: `${id}_level`, name: `${id} level`, service: "180f", uuid: "2a19", read: true, type: "uint8" },
      ],
    }));
    return startProxy({ role: "client" }, { profile: { id: "hub", name: "Hub", ble: { peers } } });
  };
  const { rig, peer } = start(2);
  addGadget(rig, { services });
  assert.ok(rig.device.ble.connecting);
  assert.deepEqual(peer.send(80)[0][2], [1]);
  assert.deepEqual(ofType(connect(peer, ADDRESS, 10_000), 69)[0][2], [1]);
  assert.deepEqual(start(3).peer.send(9)[0][15], [97]);
});

test("a phone finds the device again once the proxy's attempt to connect has ended", () => {
  const { rig, peer } = startProxy();
  const accepts = () => !!rig.device.ble.peripheral.accept({ address: "phone", mtu: 23, onClose() {} });
  connect(peer, 7);
  assert.equal(accepts(), false);
  rig.advance(10_000);
  assert.equal(accepts(), true);
});
