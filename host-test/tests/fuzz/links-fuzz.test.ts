/** Clients that have the key or the bond, and say the wrong thing. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { CHARACTERISTIC } from "../../board/parts/tuya-ble/phone.js";
import { Gateway } from "../../node/parking-gateway.js";
import { bytes, pairedPhone } from "../parts/ble/support/ble.js";
import { addGadget, ADDRESS, report, startProxy } from "../parts/ble/support/proxy.js";
import { encode } from "../parts/esphome/support/esphome-peer.js";
import { BTHOME_ADDRESS, BTHOME_KEY, bthomePacket, sealedObjects, sealedReading } from "../support/bthome.js";
import { fuzzer } from "../support/fuzz.js";
import { RIG_ID as cid, startRig } from "../support/rig.js";
import { assertUnharmed } from "../support/unharmed.js";

const HANDLE = { 1: ADDRESS, 2: 3 };
/** By type: the Bluetooth proxy's, and Z-Wave's. */
const MESSAGES = [
  [66, { 1: 1 }],
  ...[0, 1, 2, 3, 4, 5, 5, 5, 6].map((request) => [68, { 1: ADDRESS, 2: request, 3: true }]),
  [70, { 1: ADDRESS }],
  [73, HANDLE],
  [75, { ...HANDLE, 3: true, 4: bytes("02") }],
  [76, { ...HANDLE, 2: 4 }],
  [77, { ...HANDLE, 2: 4, 3: bytes("0100") }],
  [78, { ...HANDLE, 3: true }],
  [80, {}],
  [87, {}],
  [127, { 1: 1 }],
  [128, { 1: bytes("01030020dc") }],
  [128, { 1: bytes("01030027db") }],
  [128, { 1: bytes("32") }],
  [129, { 1: 0 }],
  [129, { 1: 1 }],
];

for (const role of ["server", "client"])
  test(`as a ${role}: no message for the Bluetooth proxy or Z-Wave ends the connection, or leaves one behind`, () => {
    const fuzz = fuzzer(role === "server" ? 60 : 61, 800);
    const { rig, peer } = startProxy({ role }, { profile: "zwave-proxy" });
    const characteristics = [{ uuid: "fff1", properties: 30, value: bytes("01") }];
    const gadget = addGadget(rig, { services: [{ uuid: "fff0", characteristics }] });
    for (let left = fuzz.cases.length; left > 0; left--) {
      const [type, fields] = fuzz.pick(MESSAGES);
      const input = fuzz.below(2) ? encode(fields) : fuzz.bytes(encode(fields)).subarray(0, 600);
      peer.send(type, input);
      gadget.change("fff1", fuzz.bytes("value").subarray(0, 20));
      rig.device.ble.air.broadcast("f10000000001", fuzz.bytes(bthomePacket("405707")).subarray(0, 31));
      rig.board.zwave.send([0, 4, ...fuzz.bytes([1, 2, 3]).subarray(0, 250)]);
      peer.receive(fuzz.pick([0, 100, 1000]));
      const answers = [...peer.send(7), ...peer.receive(200)];
      assert.ok(
        answers.some((message) => message.type === 8),
        `after ${type} ${input}: ${rig.log}`,
      );
      assertUnharmed(rig, [type, ...input]);
    }
    peer.socket.hangUp();
    rig.advance(1000);
    assert.deepEqual([report(rig).connections, gadget.peripheral.links.length], [0, 0]);
  });

test("BTHome: only what is sealed with the key is believed, and nonsense in that is passed over", () => {
  const fuzz = fuzzer(62, 1000);
  const ble = { role: "client", thermometers: BTHOME_ADDRESS, thermometerKey: BTHOME_KEY };
  const rig = startRig({ profile: {}, settings: { ble } });
  const hear = (packet) => {
    rig.device.ble.air.broadcast(BTHOME_ADDRESS, packet.subarray(0, 31));
    rig.advance(10);
    assertUnharmed(rig, packet);
    return rig.state().ble_temperature;
  };
  for (const index of fuzz.cases) {
    const count = 1000 + 3 * index;
    const objects = fuzz.bytes(bytes("0001 0161 02ca09 03bf13")).subarray(0, 15);
    if (objects.length > 0) hear(bthomePacket(sealedObjects(objects, count)));
    assert.equal(hear(bthomePacket(sealedReading(20, count + 1))), 20);
    assert.ok([20, 21].includes(hear(fuzz.bytes(bthomePacket(sealedReading(21, count + 2))))));
  }
});

for (const profile of ["fan-tuya", "thermostat-tuya", "vacuum-tuya"])
  test(`${profile}: a phone's damaged data points are taken, or refused with nothing written`, () => {
    const fuzz = fuzzer(63, 300);
    const rig = startRig({ profile });
    rig.advance(12_000);
    const [phone, { mcu }] = [pairedPhone(rig), rig.board.tuya];
    const goods = ["01010101", "030204 00000007 040401 01", "020204 0000002d", "090101 01 0a0204 00000032"];
    for (let left = fuzz.cases.length; left > 0; left--) {
      const [input, { writes }] = [fuzz.bytes(bytes(fuzz.pick(goods))).subarray(0, 512), mcu];
      let refused = false;
      try {
        phone.write(CHARACTERISTIC, input);
      } catch (error) {
        if (!(refused = error.code > 0)) throw error;
      }
      rig.advance(3000);
      if (refused) assert.equal(mcu.writes, writes);
      assertUnharmed(rig, input);
    }
  });

test("parking: a damaged request is answered or dropped, and a refused one moves no gate", () => {
  const fuzz = fuzzer(64, 600);
  const parking = { url: "gateway.test", clientId: "abcd1234", username: "tuya" };
  const rig = startRig({ profile: "gate", settings: { mqtt: { url: "" } } });
  const { broker, device } = rig;
  const now = () => device.lan.epochMs + device.clock.now;
  let garble = false;
  const publish = (topic, text) =>
    device.clock.set(() => broker.send(topic, garble ? String(Buffer.from(fuzz.bytes(text))) : text), 0);
  const gateway = new Gateway(parking.clientId, parking.username, publish, now);
  broker.accept = ({ payload }) => gateway.take(payload);
  rig.configure({ parking });
  rig.advance(1000);
  const period = { id: "1", beginTime: now(), endTime: now() + 1e9 };
  const goods = [
    ...[5, 6, 7].map((type) => [type, { ...period, cars: [{ plateNo: "B-1" }] }]),
    ...[9, 10, 11, 12].map((type) => [type, { ...period, plateNo: "V-1" }]),
    ...[15, 16, 17, 18].map((type) => [type, { plateNo: "B-1", specialType: "WHITE_LIST" }]),
    ...[1, 3, 8, 20, 24, 25].map((type) => [type, { cid, cardNo: "C1", dataType: 1, openModel: 1 }]),
  ];
  for (const index of fuzz.cases) {
    const [reqType, data] = fuzz.pick(goods);
    const good = { t: Math.floor(now() / 1000), reqId: `r${index}`, reqType, data };
    const input = fuzz.value(fuzz.below(2) ? good : { data });
    const { pulses } = rig.board.opener;
    garble = index % 8 === 0;
    gateway.heard.length = 0;
    gateway.send(reqType, data, { ...good, ...input });
    rig.advance(100);
    garble = false;
    const taken = gateway.heard.some((message) => message.data.success);
    rig.advance(60_000);
    if (!taken) assert.equal(rig.board.opener.pulses, pulses, JSON.stringify(input));
    assert.doesNotMatch(rig.log.join(), /Cannot read|is not a function|is not iterable/);
    assertUnharmed(rig, input);
  }
});
