import fc from "fast-check";
import assert from "node:assert/strict";
import { test } from "node:test";
import { fromBinary, rangeOf, toBinary } from "../../../../modules/links/ble/binary-value.js";
import { entityUuid, improvUuid, LAST_ERROR } from "../../../../modules/links/ble/uuids.js";
import { Air, fieldsOf } from "../../../board/bluetooth/air.js";
import { VirtualRadio } from "../../../board/bluetooth/radio.js";
import { bytes, double, hex, pairedPhone, phoneFor, text } from "./support/ble.js";
import { startRig, unpoweredRig } from "../../support/rig.js";
import { IMAGE } from "../../../../modules/firmware.js";

const ON = bytes("01");
const packets = (rig) => rig.device.ble.peripheral.packets;
const fields = (rig, type) => packets(rig).flatMap((packet) => fieldsOf(packet, type).map(hex));

function improv(phone, command, ...strings) {
  const data = strings.flatMap((each) => [Buffer.byteLength(each), ...Buffer.from(each)]);
  const packet = [command, data.length, ...data];
  packet.push(packet.reduce((sum, byte) => sum + byte));
  for (let at = 0; at < packet.length; at += 20)
    phone.write(improvUuid(3), Uint8Array.from(packet.slice(at, at + 20)));
}

test("a phone provisions a plug, pairs, switches it and hears of its power", () => {
  const rig = startRig({ settings: { wifi: {} } });
  rig.device.wifi.networks = [{ ssid: "Café upstairs", password: "correct horse", signal: -50 }];
  assert.equal(
    hex(packets(rig)[0]),
    "020106" + "1106" + "00802678742763467222286268774600" + "09167746020f00000000",
  );
  const phone = phoneFor(rig, 1, 185);
  const [states, errors, results] = [1, 2, 4].map((part) =>
    phone.collect(improvUuid(part), part < 4 ? hex : text),
  );
  improv(phone, 4);
  rig.advance(6000);
  assert.match(results[0], /Café upstairs.-50.WPA2/s);
  improv(phone, 1, "Café upstairs", "wrong horse");
  rig.advance(40_000);
  assert.equal(errors.at(-1), "03");
  phone.write(improvUuid(3), bytes("030000"));
  assert.equal(errors.at(-1), "01");
  improv(phone, 1, "Café upstairs", "correct horse");
  rig.advance(5000);
  assert.deepEqual(states, ["03", "02", "03", "04"]);
  assert.match(results.at(-1), /http:\/\/[\d.]+\//);

  assert.throws(() => phone.put("relay", ON), { code: 5 });
  assert.ok(phone.pair());
  const power = phone.follow("power", double);
  rig.load({ current: 4 });
  phone.put("relay", ON);
  rig.advance(10_000);
  assert.ok(rig.relay.closed);
  assert.ok(Math.abs(power.at(-1) - 920) < 5);
  assert.equal(double(phone.get("power")), rig.state().power);
  assert.deepEqual(fields(rig, 0x16), []);
});

test("with no Wi-Fi the first phone owns the device, and others need the button", () => {
  const rig = startRig({ settings: { wifi: {} } });
  const [owner, other] = [phoneFor(rig, 1), phoneFor(rig, 2)];
  assert.ok(owner.pair());
  assert.equal(other.pair(), false);
  assert.equal(hex(other.read(improvUuid(1))), "01");
  improv(other, 1, "theirs", "their password");
  assert.equal(hex(other.read(improvUuid(2))), "04");
  assert.equal(rig.device.wifi.joined, undefined);
  rig.powerCut();
  assert.equal(other.pair(), false);
  assert.ok(owner.pair());
  owner.put("relay", ON);
  rig.advance(1000);
  assert.ok(rig.relay.closed);
  rig.press(100);
  rig.advance(1000);
  assert.ok(other.pair());
});

test("with no Wi-Fi, the open access point goes with the first bond, and the button brings it back", () => {
  const rig = startRig({ settings: { wifi: {} } });
  const isOpenAfter = (ms) => {
    rig.advance(ms);
    return !!rig.device.wifi.accessPoint;
  };
  assert.equal(isOpenAfter(3_600_000), true);
  assert.ok(phoneFor(rig).pair());
  assert.deepEqual([isOpenAfter(290_000), isOpenAfter(20_000)], [true, false]);
  rig.powerCut();
  assert.equal(isOpenAfter(0), false);
  rig.press(1500);
  assert.deepEqual([isOpenAfter(590_000), isOpenAfter(20_000)], [true, false]);
  rig.press(3500);
  assert.equal(isOpenAfter(3_600_000), true, "a factory reset begins setup again");
});

test("a stranger gets no value and no notification, and bonds only soon after a press", () => {
  const rig = startRig();
  const stranger = phoneFor(rig, 2);
  const heard = stranger.follow("relay");
  const owner = pairedPhone(rig);
  assert.throws(() => stranger.get("power"), { code: 5 });
  owner.put("relay", ON);
  improv(stranger, 1, "theirs", "their password");
  assert.equal(hex(stranger.read(improvUuid(2))), "04");
  rig.advance(121_000);
  assert.deepEqual(heard, []);
  assert.equal(stranger.pair(), false);
  rig.set({ ble_forget: true });
  rig.advance(10);
  assert.equal(rig.state().ble_connected, false);
  assert.equal(owner.pair(), false);
});

test("a factory reset removes bonds even while Bluetooth is off", () => {
  const rig = startRig();
  pairedPhone(rig);
  rig.configure({ ble: { role: " Off " } });
  rig.advance(3000);
  assert.equal(rig.device.ble.peripheral, undefined);
  assert.equal(rig.device.ble.bonds.count, 1);
  rig.press(12_000);
  rig.advance(3000);
  assert.equal(rig.device.ble.bonds.count, 0);
});

test("strangers cannot keep the last connection", () => {
  const rig = startRig();
  const owner = pairedPhone(rig);
  owner.disconnect();
  for (const number of [2, 3, 4]) phoneFor(rig, number).connect();
  assert.throws(() => owner.connect(), /takes no connection/);
  rig.advance(61_000);
  assert.ok(owner.pair());
});

test("bad writes change nothing, and the reason can be read", () => {
  const rig = startRig();
  const phone = pairedPhone(rig);
  assert.throws(() => phone.put("relay", bytes("0100")), { code: 0x0d });
  assert.throws(() => phone.put("power", bytes("01")), { code: 3 });
  assert.throws(() => phone.put("auto_off", bytes("000000000000f8ff")), { code: 0x13 });
  assert.throws(() => phone.put("power_on", Buffer.from("maybe")), { code: 0x13 });
  assert.match(text(phone.read(LAST_ERROR)), /^power_on: must be one of off, on, last/);
  assert.equal(rig.relay.moves, 0);
  phone.put("power_on", Buffer.from("Last"));
  phone.put("auto_off", bytes("0000000000004e40"));
  assert.deepEqual(rig.ok("GET", "/settings").relay, { powerOn: "last", autoOff: 60 });
});

for (const profile of [
  "plug-bl0940",
  "meter-atm90e26",
  "meter-dsmr",
  "fan-maxxfan",
  "fan-tuya",
  "thermostat",
  "cover",
])
  test(`${profile}: each characteristic says what /state says, in the format that it declares`, () => {
    const rig = startRig({ profile });
    rig.advance(25_000);
    const phone = pairedPhone(rig);
    const state = rig.state();
    for (const entity of rig.ok("GET", "/entities").filter(({ kind }) => kind !== "button")) {
      const [name, format, whole] = phone
        .find(entityUuid(entity.id))
        .descriptors.map((each) => phone.readAttribute(each));
      const [data, value] = [phone.get(entity.id), state[entity.id]];
      assert.equal(text(name), entity.name);
      assert.equal(JSON.parse(text(whole)).id, entity.id);
      if (value === null) assert.equal(data.length, 0);
      else if (typeof value === "object") assert.ok(format[0] === 0x1b && data.length <= 20);
      else
        assert.equal(
          { 1: () => data[0] === 1, 0x15: double, 0x19: text }[format[0]](data),
          format[0] === 0x19 ? String(value) : value,
          entity.id,
        );
    }
  });

test("a light is a boolean", { skip: !IMAGE.parts.some(({ name }) => name === "tuya") }, () => {
  const rig = startRig({ profile: "fan-tuya" });
  rig.advance(2000);
  const phone = pairedPhone(rig);
  const heard = phone.follow("lamp");
  phone.put("lamp", ON);
  rig.advance(500);
  assert.deepEqual([heard, rig.board.tuya.mcu.number(9)], [["01"], 1]);
});

test("a climate and a cover take their own bytes back", () => {
  const heater = startRig({ profile: "thermostat" });
  const phone = pairedPhone(heater);
  phone.put("climate", bytes("01 ff 6608 0080 ffffff"));
  phone.put("climate", phone.get("climate"));
  assert.throws(() => phone.put("climate", bytes("07 ff 0080 0080 ffffff")), { code: 0x13 });
  assert.deepEqual([heater.state().climate.mode, heater.state().climate.target], ["heat", 21.5]);

  const shutter = startRig({ profile: "cover" });
  const remote = pairedPhone(shutter);
  const heard = remote.follow("cover");
  remote.put("cover", bytes("ff01"));
  shutter.advance(60_000);
  assert.equal(heard.at(-1), "6400");
  remote.put("cover", bytes("28ff"));
  shutter.advance(60_000);
  assert.equal(heard.at(-1), "2800");
});

const SERVICE = "2A24B789-7AAB-4535-AF3E-EE76A35CC42D";
const CUSTOM = {
  relays: [{ pin: 4 }],
  ble: {
    manufacturer: "Orange",
    manufacturerData: "4c 00 23",
    services: [
      {
        uuid: SERVICE,
        advertise: true,
        characteristics: [
          { uuid: "ff01", read: true, type: "float", endianness: "big", value: 123.1 },
          {
            id: "level",
            uuid: "0xFF02",
            description: "Level",
            ...{ read: true, write: true, notify: true, type: "int16", value: -2 },
            descriptors: [{ id: "hint", uuid: "ff10", type: "latin1", value: "é" }],
          },
          {
            uuid: "ff03",
            entity: "relay",
            read: true,
            writeNoResponse: true,
            indicate: true,
            type: "boolean",
          },
          { id: "note", uuid: "ff04", read: true, notify: true },
        ],
      },
    ],
  },
};

test("a profile's services are served, and their values are entities", () => {
  const rig = startRig({ profile: CUSTOM });
  assert.deepEqual(fields(rig, 0xff), ["4c0023"]);
  assert.ok(fields(rig, 6).includes("2dc45ca376ee3eaf3545ab7a89b7242a"));
  const passerBy = phoneFor(rig, 2);
  assert.equal(text(passerBy.read("2a29")), "Orange");
  assert.equal(hex(passerBy.read("ff01")), "42f63333");
  assert.throws(() => passerBy.write("ff03", ON), { code: 5 });

  const phone = pairedPhone(rig);
  const [levels, relays, notes] = ["ff02", "ff03", "ff04"].map((uuid) => phone.collect(uuid));
  phone.write("ff02", bytes("0080"));
  phone.write("ff02", bytes("0080"));
  assert.throws(() => phone.write("ff02", bytes("01")), { code: 0x13 });
  rig.advance(1000);
  assert.equal(rig.state().level, -32768);
  assert.equal(rig.sent("/level_written").length, 2);
  rig.set({ level: 258, hint: "ü", level_notify: true, note: "x".repeat(30) });
  assert.deepEqual(levels, ["0080", "0201", "0201"]);
  assert.deepEqual([notes[0].length / 2, phone.read("ff04").length], [20, 30]);
  assert.equal(hex(phone.readAttribute(phone.find("ff02").descriptors[1])), "fc");
  assert.match(rig.call("POST", "/state", { hint: "€" }).body.error, /^hint: Latin-1 has no/);
  phone.write("ff03", ON);
  rig.advance(1000);
  assert.deepEqual(relays, ["01"]);
});

test("a burst of changes beyond the radio's buffers ends on the last value", () => {
  const rig = startRig({ profile: CUSTOM });
  const levels = pairedPhone(rig).collect("ff02");
  for (let level = 1; level <= 40; level++) rig.set({ level });
  rig.advance(500);
  assert.ok(levels.length < 40);
  assert.equal(levels.at(-1), "2800");
});

test("an indication waits for the one before it, and ends on the last value", () => {
  const characteristics = [{ id: "level", uuid: "ff01", indicate: true, type: "uint8" }];
  const rig = startRig({ profile: { ble: { services: [{ uuid: "ff00", characteristics }] } } });
  const phone = pairedPhone(rig);
  const levels = phone.collect("ff01");
  const { tag } = phone.find("ff01");
  assert.deepEqual(
    [1, 2].map((value) => phone.server.notify(tag, Uint8Array.of(value))),
    [true, false],
  );
  for (const level of [3, 4]) rig.set({ level });
  rig.advance(500);
  assert.equal(levels.at(-1), "04");
  assert.ok(!levels.includes("02"));
});

test("nothing is broadcast while all three connections are taken", () => {
  const air = new Air();
  new VirtualRadio(air, "a4c138000010");
  const rig = startRig({ air, settings: { ble: { bthome: true } } });
  let heard = 0;
  air.listeners.add(() => heard++);
  const phones = [1, 2, 3].map((number) => phoneFor(rig, number).connect());
  rig.advance(5000);
  assert.equal(heard, 0);
  phones[0].disconnect();
  rig.advance(5000);
  assert.ok(heard > 0);
});

test("a bad Bluetooth profile is refused with the place and the reason", () => {
  const refuses = (ble, reason) => assert.throws(() => IMAGE.catalog.parse({ ble }), reason);
  const serving = (each) => ({ services: [{ uuid: "ff00", characteristics: [{ uuid: "ff01", ...each }] }] });
  refuses(serving({ uuid: "ff1" }), /characteristics\[0\].uuid: must be a UUID/);
  refuses(serving({ type: "uint8", value: 256 }), /value: must be a whole number from 0 to 255/);
  refuses(serving({ write: true }), /needs an id or an entity/);
  refuses({ ...CUSTOM.ble, manufacturerData: "4c0001020304" }, /take 26 bytes, and 23 fit/);
  refuses({ peers: [{ id: "a", address: "1:2:3" }] }, /address: must be an address/);
});

test("integers go to bytes as Node's Buffer writes them, and back", () => {
  for (const type of ["uint8", "uint16", "uint32", "uint64", "int8", "int16", "int32", "int64"]) {
    const format = { type, endianness: "big" };
    const { min, max } = rangeOf(format);
    const agrees = (value) => {
      const expected = Buffer.alloc(8);
      expected.writeBigInt64BE(BigInt(value));
      const data = toBinary(format, value, "value");
      assert.equal(hex(data), hex(expected.subarray(8 - data.length)));
      assert.equal(fromBinary(format, data), value);
    };
    fc.assert(fc.property(fc.integer({ min, max }), agrees), { seed: 7 });
  }
});

test("BTHome carries the readings only once it is asked for, and a long name is cut whole", () => {
  const rig = startRig({ settings: { device: { name: "🔌".repeat(12) } } });
  assert.deepEqual(fields(rig, 0x16), []);
  rig.configure({ ble: { bthome: true } });
  rig.load({ current: 2 });
  rig.set({ relay: true });
  rig.advance(25_000);
  const data = Buffer.from(fields(rig, 0x16)[0], "hex");
  assert.match(hex(data), /^d2fc4002....100143....4a....4d.{8}5c.{8}$/);
  assert.ok(Math.abs(data.readUInt16LE(12) - 2300) < 10);
  assert.ok(Math.abs(data.readInt32LE(20) - 46_000) < 300);
  assert.equal(text(bytes(fields(rig, 8)[0])), "🔌".repeat(7));
});

for (const [change, reason] of [
  [(device) => (device.freeMemory = 50_000), /not started: it needs 80000 bytes, and 50000 are free/],
  [(device) => (device.ble.broken = true), /the controller did not start/],
])
  test(`Wi-Fi and the relay work when Bluetooth says ${reason.source}`, () => {
    const rig = unpoweredRig();
    change(rig.device);
    rig.device.powerOn();
    rig.advance(1500);
    assert.match(rig.log.join("\n"), reason);
    assert.deepEqual(rig.ok("GET", "/info").faults, ["ble"]);
    assert.equal(rig.call("POST", "/state", { ble_pair: true }).status, 409);
    assert.equal(rig.set({ relay: true }).relay, true);
  });

test("nothing is advertised while a phone is on the access point, unless the button asks for it", () => {
  const rig = startRig({ settings: { wifi: {} } });
  const advertises = (ms = 100) => (rig.advance(ms), rig.device.ble.peripheral.packets !== undefined);
  const phone = phoneFor(rig);
  phone.connect();
  rig.device.wifi.guests = 1;
  assert.equal(advertises(), false);
  assert.equal(phone.pair(), true, "a connection stays");
  rig.press(100);
  assert.deepEqual([advertises(), advertises(120_000)], [true, false]);
  rig.device.wifi.guests = 0;
  assert.equal(advertises(), true);
  rig.device.wifi.guests = 2;
  assert.equal(advertises(), false);
  assert.deepEqual([advertises(300_000), rig.device.wifi.accessPoint], [true, undefined]);
});

test("Bluetooth's RAM goes to the heap whenever no role starts", () => {
  const rig = startRig();
  assert.equal(rig.device.ble.released, false);
  rig.device.freeMemory = 60_000;
  rig.powerCut();
  assert.equal(rig.device.ble.released, true);
  assert.equal(startRig({ settings: { ble: { role: "off" } } }).device.ble.released, true);
});
