/** Where a retry meets other relays and a thermostat. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { contacts } from "../support/relay-boards.js";
import { startRig } from "../support/rig.js";

const BOARD = { relays: [{ pin: 4 }, { pin: 26 }], meter: { chip: "bl0940", rx: 18, tx: 19 } };

function afterSag(profile, commands) {
  const protection = { minVoltage: 190, retries: 3, retryDelay: 30 };
  const rig = startRig({ profile, settings: { protection, thermostat: { minOffTime: 120 } } });
  rig.set(commands);
  rig.advance(3000);
  rig.load({ voltage: 170 });
  rig.advance(6000);
  rig.load({});
  assert.deepEqual(contacts(rig), [false, false]);
  return rig;
}

function contactsAfter(rig, ms) {
  rig.advance(ms);
  return contacts(rig);
}

test("under one meter, an off calls off the retry of its own relay alone", () => {
  assert.deepEqual(contactsAfter(afterSag(BOARD, { relay: true, countdown2: 20 }), 40_000), [true, false]);
  const rig = afterSag(BOARD, { relay: true, relay2: true });
  rig.set({ relay: false });
  assert.deepEqual(contactsAfter(rig, 40_000), [false, true]);
  const idle = afterSag({ ...BOARD, thermostat: {} }, { relay2: true });
  assert.deepEqual(contactsAfter(idle, 40_000), [false, true]);
});

test("a retry waits for a thermostat's shortest time off", () => {
  const rig = afterSag({ ...BOARD, thermostat: { mode: "cool" } }, { climate: { mode: "cool", target: 5 } });
  assert.deepEqual([contactsAfter(rig, 110_000)[0], contactsAfter(rig, 15_000)[0]], [false, true]);
});
