import fc from "fast-check";
import assert from "node:assert/strict";
import { test } from "node:test";
import { decodeBtHome } from "../../../../modules/links/ble/bthome.js";
import { Air } from "../../../board/bluetooth/air.js";
import { VirtualRadio } from "../../../board/bluetooth/radio.js";
import { Boot } from "../../../board/boot.js";
import { bytes, hex } from "./support/ble.js";
import { startRig } from "../../support/rig.js";

const ADDRESS = "A4-C1-38-00-00-12";
const MAC = "a4c138000010";

function startClient(air, peer, ble = {}) {
  const profile = { ble: { peers: [{ id: "far", address: ADDRESS, ...peer }] } };
  return startRig({ air, profile, settings: { ble: { role: "client", ...ble } } });
}

/** Another maker's device: ff01 is a reading that is only polled, and ff02 takes writes. */
function startGadget(rig, pairing) {
  const radio = Object.assign(new VirtualRadio(rig.device.ble.air, MAC), { pairing });
  const gadget = { radio, reading: bytes("aa 0929"), written: [] };
  const server = radio.forBoot(new Boot(rig.device.clock, assert.ifError)).startPeripheral({
    onReady() {},
    onPeers() {},
    onRead: () => gadget.reading,
    onWrite: (_, data) => gadget.written.push(hex(data)) && 0,
  });
  server.addService("ff00");
  server.addCharacteristic("ff01", 1, 2);
  server.addCharacteristic("ff02", 2, 4);
  server.publish("gadget");
  server.advertise(bytes("020106"), bytes(""));
  server.allowBonding(true);
  return gadget;
}

const CHARACTERISTICS = [
  {
    id: "warmth",
    service: "ff00",
    uuid: "ff01",
    type: "int16",
    endianness: "big",
    offset: 1,
    multiply: 0.01,
    interval: 5,
  },
  { id: "order", service: "ff00", uuid: "ff02", type: "bytes", write: true },
  { id: "absent", service: "ff00", uuid: "ff09" },
];

test("one device follows and controls another's switch, and recovers when it goes away", () => {
  const air = new Air();
  const plug = startRig({ air, mac: MAC });
  const client = startClient(air, {
    security: "bond",
    characteristics: [
      { id: "far_relay", entity: "relay", type: "boolean", write: true },
      { id: "far_power", entity: "power", type: "double", unit: "W" },
    ],
  });
  const advance = (ms) => {
    for (; ms > 0; ms -= 100) for (const rig of [plug, client]) rig.advance(100);
  };
  const view = () => [client.state().far, client.state().far_relay];
  advance(3000);
  assert.deepEqual(view(), [false, null]);
  plug.set({ ble_pair: true });
  advance(10_000);
  assert.deepEqual(view(), [true, false]);

  plug.load({ current: 1 });
  client.set({ far_relay: true });
  advance(5000);
  assert.ok(plug.relay.closed);
  assert.ok(Math.abs(client.state().far_power - 230) < 2);
  plug.set({ relay: false });
  advance(1000);
  assert.deepEqual(view(), [true, false]);

  client.set({ far_relay: true });
  plug.device.ble.inRange = false;
  advance(1000);
  assert.deepEqual(view(), [false, null]);
  assert.match(client.call("POST", "/state", { far_relay: true }).body.error, /far is not connected/);
  plug.powerCut();
  advance(60_000);
  plug.device.ble.inRange = true;
  advance(35_000);
  assert.deepEqual(view(), [true, false]);
  assert.equal(plug.relay.closed, false);

  client.set({ far_forget: true });
  advance(10_000);
  assert.deepEqual(view(), [false, null]);
  assert.equal(plug.device.crashes + client.device.crashes, 0);
});

test("a reading is polled, scaled, and unknown when it is too short", () => {
  const rig = startClient(new Air(), { characteristics: CHARACTERISTICS });
  const gadget = startGadget(rig);
  rig.advance(3000);
  assert.equal(rig.state().warmth, 23.45);
  assert.match(rig.log.join("\n"), /absent: it has no characteristic ff09/);
  gadget.reading = bytes("aa09");
  rig.advance(6000);
  assert.equal(rig.state().warmth, null);
  rig.set({ far: false });
  rig.advance(60_000);
  assert.equal(gadget.radio.peripheral.links.length, 0);
});

test("on demand, a write connects and leaves, and one that cannot go out is dropped", () => {
  const rig = startClient(new Air(), { autoConnect: false, characteristics: CHARACTERISTICS });
  const gadget = startGadget(rig);
  rig.advance(10_000);
  assert.equal(rig.state().warmth, null);
  rig.set({ order: "01 AB ff" });
  rig.advance(3000);
  assert.equal(gadget.radio.peripheral.links.length, 0);
  assert.equal(rig.state().warmth, 23.45);
  gadget.radio.inRange = false;
  rig.set({ order: "02" });
  rig.advance(6000);
  gadget.radio.inRange = true;
  rig.set({ far: true });
  rig.advance(3000);
  assert.equal(rig.state().far, true);
  assert.deepEqual(gadget.written, ["01abff"]);
});

for (const [action, shown, wrong, right] of [
  ["enter", "enter", "000000", "012 345"],
  ["compare", "compare 012345", "No", "yes"],
])
  test(`pairing by "${action}" takes the user's answer`, () => {
    const rig = startClient(new Air(), { security: "passkey" });
    startGadget(rig, { action, code: 12345 });
    for (const answer of [wrong, right]) {
      rig.advance(6000);
      assert.deepEqual([rig.state().far, rig.state().far_passkey], [false, shown]);
      assert.equal(rig.call("POST", "/state", { far_passkey: "12" }).status, 400);
      rig.set({ far_passkey: answer });
    }
    rig.advance(1000);
    assert.equal(rig.state().far, true);
  });

test("a fixed passkey needs no user, and a peer that offers none is not trusted", () => {
  for (const pairing of [{ action: "enter", code: 4711 }, undefined]) {
    const rig = startClient(new Air(), { security: "passkey", passkey: 4711 });
    startGadget(rig, pairing);
    rig.advance(3000);
    assert.equal(rig.state().far, !!pairing);
  }
});

test("a BTHome thermometer is a sensor that goes stale", () => {
  const air = new Air();
  const ble = { role: "client", thermometers: "A4:C1:38:00:00:01; a4c138000002", staleAfter: 60 };
  const rig = startRig({ air, settings: { ble } });
  const send = (address, objects) => {
    air.broadcast(
      address,
      Uint8Array.of(2, 1, 6, 3 + bytes(objects).length, 0x16, 0xd2, 0xfc, ...bytes(objects)),
    );
    rig.advance(100);
  };
  send("a4c138000001", "40 0009 0161 02ca09 03bf13");
  send("a4c138000002", "40 45 9cff");
  send("a4c138000003", "40 02 0000");
  send("a4c138000001", "40 020080 03ffff");
  send("a4c138000002", "40 02ff7f");
  const { ble_temperature, ble_humidity, ble_temperature2 } = rig.state();
  assert.deepEqual([ble_temperature, ble_humidity, ble_temperature2], [25.06, 50.6, -10]);
  rig.advance(40_000);
  send("a4c138000001", "41 02 1234");
  send("a4c138000002", "40 45 9cff");
  rig.advance(22_000);
  assert.deepEqual([rig.state().ble_temperature, rig.state().ble_temperature2], [null, -10]);
  assert.match(
    rig.call("PATCH", "/settings", { ble: { role: "server" } }).body.error,
    /needs the role client/,
  );
});

test("no BTHome packet makes the decoder throw or give something other than a number", () => {
  const sane = (tail) => Object.values(decodeBtHome(Uint8Array.of(0x40, ...tail))).every(Number.isFinite);
  fc.assert(fc.property(fc.array(fc.nat(0x66), { maxLength: 23 }), sane), { seed: 7, numRuns: 2000 });
});
