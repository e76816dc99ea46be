import assert from "node:assert/strict";
import { test } from "node:test";
import { Air } from "../../../board/bluetooth/air.js";
import {
  BTHOME_ADDRESS as ADDRESS,
  BTHOME_KEY as KEY,
  bthomePacket,
  sealedReading as sealed,
} from "../../support/bthome.js";
import { startRig } from "../../support/rig.js";

/** The example of BTHome's specification. */
const EXAMPLE = "41a47266c95f730011223378237214";
const OTHER = "a4c138000001";

function start(thermometerKey2 = KEY) {
  const air = new Air();
  const ble = { role: "client", thermometers: `${OTHER} ${ADDRESS}`, thermometerKey2 };
  const rig = startRig({ air, settings: { ble } });
  const hear = (hex, address = ADDRESS) => {
    air.broadcast(address, bthomePacket(hex));
    rig.advance(100);
    return rig.state().ble_temperature2;
  };
  return { rig, hear, logged: (pattern) => rig.log.filter((line) => pattern.test(line)).length };
}

test("the specification's packet is read, beside a thermometer with no key", () => {
  const { rig, hear } = start();
  hear("405707", OTHER);
  assert.deepEqual([hear(EXAMPLE), rig.state().ble_humidity2, rig.state().ble_temperature], [25.06, 50.6, 7]);
});

test("a key is taken as it is pasted, and is never shown", () => {
  const { rig, hear } = start("");
  const forms = [` ${KEY.toUpperCase()}\r\n`, `0x${KEY}`, `"${KEY}"`, KEY.replace(/..(?!$)/g, "$&:")];
  for (const [at, thermometerKey2] of [...forms, KEY.replace(/../g, "0x$&, ")].entries()) {
    rig.configure({ ble: { thermometerKey2 } });
    assert.equal(hear(sealed(at, 200 + at)), at);
  }
  const { error } = rig.call("PATCH", "/settings", { ble: { thermometerKey: KEY.slice(1) } }).body;
  assert.match(error, /ble.thermometerKey: must be 32 hex digits$/);
  assert.doesNotMatch(JSON.stringify([rig.ok("GET", "/settings"), rig.log]), /39c1d7/);
});

test("a replay, a lower counter, a plain packet and a short one are refused, and a new battery is not", () => {
  const { rig, hear, logged } = start();
  const packets = [
    sealed(20, 2 ** 31),
    sealed(21, 2 ** 31 + 1),
    sealed(20, 2 ** 31),
    sealed(9, 100),
    "405709",
  ];
  assert.deepEqual(
    [...packets, "41", "415709"].map((each) => hear(each)),
    [20, 21, 21, 21, 21, 21, 21],
  );
  assert.deepEqual([logged(/old counter/), logged(/not encrypted/)], [1, 1]);
  assert.deepEqual([hear(sealed(22, 0)), hear(sealed(23, 100))], [22, 23]);
  rig.advance(601_000);
  assert.equal(hear(sealed(23, 100)), null, "a repeat does not keep it fresh");
});

test("a wrong key is named once, moves no counter, and can be put right without a restart", () => {
  const { rig, hear, logged } = start("ab".repeat(16));
  assert.deepEqual([hear(sealed(20, 900)), hear(sealed(20, 901))], [null, null]);
  assert.equal(logged(/thermometer 5448e68f80a5 .*key is wrong/), 1);
  rig.configure({ ble: { thermometerKey2: KEY } });
  assert.deepEqual([hear(sealed(5, 9999, "cd".repeat(16))), hear(sealed(21, 500))], [null, 21]);
});
