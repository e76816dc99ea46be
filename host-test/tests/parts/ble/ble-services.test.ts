import fc from "fast-check";
import assert from "node:assert/strict";
import { test } from "node:test";
import { fromBinary, rangeOf, toBinary } from "../../../../modules/links/ble/binary-value.js";
import { bytes, fields, hex, ON, pairedPhone, phoneFor, text } from "./support/ble.js";
import { startRig } from "../../support/rig.js";
import { IMAGE } from "../../../../modules/firmware.js";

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
