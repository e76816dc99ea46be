/** What relays do when the board, the settings or the image are not those of the boot before. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { failing, startFallible } from "../support/failing.js";
import { contacts } from "../support/relay-boards.js";
import { startRig } from "../support/rig.js";
import { beginUpload, handOver, IMAGE, install, readyRig } from "../support/update.js";

const relaysOn = (...pins) => pins.map((pin) => ({ pin }));
const ON_EXPANDER = {
  expanders: [{ chip: "mcp23017", sda: 21, scl: 22, address: 32 }],
  relays: [{ pin: 0, expander: 1 }, { pin: 4 }],
};
const TWO_OUTLETS = { relays: relaysOn(4, 26), meter: { chip: "bl0939", rx: 18, tx: 19 } };
const LIMITED = { protection: { maxPower: 100 } };

function restart(rig) {
  rig.set({ restart: true });
  rig.advance(5000);
}

test("an auto-off that is running outlasts a factory reset, and is the last", () => {
  const rig = startRig({ settings: { relay: { autoOff: 30 } } });
  rig.set({ relay: true });
  rig.ok("POST", "/reset");
  rig.advance(25_000);
  assert.equal(rig.relay.closed, true);
  rig.advance(10_000);
  assert.equal(rig.relay.closed, false);
  rig.press(100);
  rig.advance(40_000);
  assert.equal(rig.relay.closed, true);
});

test("a trip that the new board has no guard for holds nothing", () => {
  const changedTo = (profile) => {
    const rig = startRig({ profile: TWO_OUTLETS, settings: LIMITED });
    rig.set({ relay2: true });
    rig.load({ current: 5 });
    rig.advance(8000);
    assert.equal(rig.state().protection2, "overpower");
    rig.load({});
    rig.ok("PUT", "/profile", { relays: TWO_OUTLETS.relays, ...profile });
    rig.advance(5000);
    return rig;
  };
  assert.equal(changedTo({ cover: {} }).set({ cover: "open" }).cover.operation, "opening");
  const rig = changedTo({ meter: { ...TWO_OUTLETS.meter, chip: "bl0940" } });
  rig.set({ relay2: true });
  restart(rig);
  assert.deepEqual(contacts(rig), [false, true]);
});

test("an outlet guards its own relay when an earlier one could not start", () => {
  const rig = startFallible({ profile: { ...TWO_OUTLETS, ...ON_EXPANDER }, settings: LIMITED });
  rig.reboot(failing("expanders"));
  rig.set({ relay2: true });
  rig.load({ current: 5 });
  rig.advance(8000);
  assert.deepEqual(contacts(rig), [false, false]);
});

test("an expander that answers late sets off no rule, unless its relay has switched meanwhile", () => {
  const rig = startRig({ profile: ON_EXPANDER });
  const [chip] = rig.board.expanders;
  rig.set({ countdown: 30 });
  const then = [{ type: "set", entity: "relay2", value: "toggle" }];
  rig.ok("POST", "/rules", { when: { type: "change", entity: "relay" }, then });
  for (const [away, after] of [
    [0, [true, false]],
    [30_000, [false, true]],
  ]) {
    rig.set({ restart: true });
    chip.silent = true;
    rig.advance(5000 + away);
    chip.silent = false;
    rig.advance(2000);
    assert.deepEqual([contacts(rig), rig.state().relay], [after, after[0]]);
  }
});

test("after a power cut in the recovery image, the end of the update does not move a fifth relay", () => {
  const profile = {
    relays: relaysOn(4, 13, 16, 17, 25),
    buttons: [{ pin: 0 }],
    inputs: [{ pin: 32, relay: 5 }],
  };
  const rig = readyRig({ profile, layout: "recovery", settings: { relay5: { powerOn: "on" } } });
  handOver(rig);
  beginUpload(rig, IMAGE, 6000);
  rig.advance(500);
  rig.powerCut();
  assert.deepEqual([rig.device.slots.program, contacts(rig)[4]], ["recovery", true]);
  rig.board.inputs[0].set(true);
  rig.press(100);
  rig.advance(500);
  assert.equal(install(rig, IMAGE).status, 200);
  assert.deepEqual([rig.device.slots.program, contacts(rig)[4]], ["main", false]);
});
