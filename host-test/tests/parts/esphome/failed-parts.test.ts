import assert from "node:assert/strict";
import { test } from "node:test";
import { IMAGE } from "../../../../modules/firmware.js";
import { failing, startFallible, storeRecord } from "../../support/failing.js";
import { connectPeer, KEY } from "./support/esphome-peer.js";

const start = (options) =>
  startFallible({ ...options, settings: { esphome: { key: KEY }, mqtt: { url: "" } } });

function look(rig) {
  const peer = connectPeer(rig);
  const entities = peer.list();
  const states = peer.send(20);
  const stateOf = (id) => states.find((message) => message[1][0].equals(entities[id].key.four));
  return { peer, entities, stateOf };
}

test("every board is listed as before while its profile is refused", () => {
  for (const profile of IMAGE.catalog.genericIds) {
    const rig = start({ profile });
    const before = look(rig).entities;
    storeRecord(rig, "profile", "no-such-board");
    for (let boot = 0; boot < 2; boot++) {
      rig.reboot();
      assert.deepEqual(rig.ok("GET", "/info").faults, ["profile"]);
      assert.deepEqual(look(rig).entities, before, profile);
    }
  }
});

for (const late of [false, true])
  test(`a part that fails ${late ? "late" : "at once"} is listed with no state, and takes no command`, () => {
    const rig = start();
    const before = look(rig).entities;
    rig.reboot(failing("switching", "start", late));
    const { peer, entities, stateOf } = look(rig);
    assert.deepEqual(entities, before);
    assert.deepEqual(
      [stateOf("relay"), stateOf("auto_off")[3], stateOf("power_on")[3]],
      [undefined, [1], [1]],
    );
    assert.equal(stateOf("voltage")[2][0].readFloatLE(), 230);
    assert.deepEqual([peer.send(33, { 1: entities.relay.key, 2: true }), rig.relay.moves], [[], 0]);
    rig.reboot();
    assert.equal(look(rig).stateOf("relay").type, 26);
  });

test("the transmitter stays listed while it cannot start, and goes with its profile", () => {
  const rig = start({ profile: { infrared: { pin: 4 } } });
  const { infrared } = look(rig).entities;
  rig.reboot({ pins: [4] });
  assert.deepEqual([rig.ok("GET", "/info").faults, look(rig).entities.infrared], [["infrared"], infrared]);
  rig.ok("PUT", "/profile", "bare");
  rig.reboot();
  assert.equal(look(rig).entities.infrared, undefined);
});

test("a namesake keeps its own name while the first of that name is missing", () => {
  const solar = (wattlet) => wattlet.add({ id: "solar", name: "Power", kind: "sensor", unit: "W" }, 1);
  const rig = start({ extensions: [solar] });
  const before = look(rig).entities;
  rig.reboot(failing("metering"));
  assert.deepEqual(look(rig).entities, before);
});
