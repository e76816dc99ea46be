import assert from "node:assert/strict";
import { test } from "node:test";
import { entityUuid } from "../../../../modules/links/ble/uuids.js";
import { startRig } from "../../support/rig.js";
import { pairedPhone, text } from "./support/ble.js";

const NOTE = entityUuid("note");

function start() {
  const characteristics = [{ uuid: "fff1", id: "note", read: true, write: true }];
  const rig = startRig({ profile: { ble: { services: [{ uuid: "fff0", characteristics }] } } });
  return { rig, phone: pairedPhone(rig, 1), say: (note) => rig.set({ note }) };
}

test("a value that changes between the pieces of a read arrives whole, and the next read has the new one", () => {
  const { phone, say } = start();
  for (const uuid of [NOTE, "fff1"])
    for (const length of [22, 23, 44, 100])
      for (const next of ["b", "b".repeat(length), "b".repeat(120)]) {
        say("a".repeat(length));
        assert.equal(text(phone.read(uuid, () => say(next))), "a".repeat(length));
        assert.equal(text(phone.read(uuid)), next);
      }
});

test("each phone keeps its own value while others come, read and go", () => {
  const { rig, phone, say } = start();
  say("a".repeat(100));
  const meddle = () => {
    const other = pairedPhone(rig, 2, 50);
    say("b".repeat(100));
    assert.equal(text(other.read(NOTE, () => say("c"))), "b".repeat(100));
    other.disconnect();
    rig.advance(100);
  };
  assert.equal(text(phone.read(NOTE, meddle)), "a".repeat(100));
});

test("a read that was given up leaves nothing for the next one", () => {
  const { phone, say } = start();
  say("a".repeat(100));
  assert.throws(() => phone.read(NOTE, () => assert.fail("given up")), /given up/);
  say("b".repeat(100));
  assert.equal(text(phone.read(NOTE)), "b".repeat(100));
});

test("Bluetooth's own entities are off by default in Home Assistant", () => {
  const own = start()
    .rig.ok("GET", "/entities")
    .filter(({ id }) => id.startsWith("ble_"));
  assert.deepEqual(
    own.map(({ disabledByDefault }) => disabledByDefault),
    [true, true, true],
  );
});
