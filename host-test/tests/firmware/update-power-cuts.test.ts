import assert from "node:assert/strict";
import { test } from "node:test";
import { seededRandom } from "../support/common.js";
import { beginUpload, IMAGE, install, readyRig, RECOVERY_IMAGE, settle } from "../support/update.js";

const RULE = {
  id: "night",
  when: { type: "time", at: "03:00" },
  then: [{ type: "set", entity: "relay", value: false }],
};

function usedPlug(layout) {
  const rig = readyRig({ layout, settings: { device: { name: "Kettle" } } });
  rig.ok("POST", "/rules", RULE);
  rig.load({ current: 10 });
  rig.advance(30_000);
  rig.load({ current: 0 });
  rig.advance(5000);
  // Saves the total to its last digit.
  rig.set({ restart: true });
  settle(rig);
  allow(rig);
  return rig;
}

function allow(rig) {
  rig.press(100);
  rig.advance(500);
}

const dataOf = (rig) => [
  rig.state().energy,
  ...["/settings", "/profile", "/rules"].map((path) => rig.ok("GET", path)),
];

/** A tear's first number is how far the operation got. 0 leaves every bit as it was, and 1 none. */
function cutAt(progress) {
  let draws = 0;
  return () => (draws++ === 0 ? progress : 0.999);
}

/** Sends the file, and again if the recovery image waits for it. */
function sendUpdate(rig, image) {
  const { storage, slots } = rig.device;
  beginUpload(rig, image, image.length, 1436);
  settle(rig);
  if (slots.program === "recovery" && storage.tear) beginUpload(rig, image, image.length, 1436);
  rig.advance(80_000);
}

for (const [layout, kind, image] of [
  ["twin", "the firmware", IMAGE],
  ["recovery", "the firmware", IMAGE],
  ["recovery", "the recovery image", RECOVERY_IMAGE],
])
  for (const carefulBootloader of [true, false])
    test(`${layout} layout, ${carefulBootloader ? "our" : "a bare"} bootloader: a power cut at each flash operation in an update of ${kind}`, () => {
      const before = dataOf(usedPlug(layout));
      assert.ok(before[0] > 0.015);
      const struck = new Set();
      let cuts = 0;
      // Three rounds for each operation: just before it, in the middle of it, and just after it.
      for (let round = 0; round === cuts; round++) {
        const rig = usedPlug(layout);
        const { slots, storage } = rig.device;
        let left = Math.floor(round / 3);
        slots.carefulBootloader = carefulBootloader;
        storage.tear = {
          strikes: (operation) => left-- === 0 && !!struck.add(operation),
          random: [cutAt(0), seededRandom(round), cutAt(1)][round % 3],
        };
        sendUpdate(rig, image);
        if (!storage.tear) cuts++;
        storage.tear = undefined;
        settle(rig);
        const where = `round ${round}: ${rig.log.join("\n")}`;
        assert.equal(rig.ok("GET", "/info").wifi.status, "up", where);

        if (slots.program === "main") {
          const target = slots.slots[image === IMAGE ? 1 : 0].partition.bytes;
          const isNew = image.equals(target.subarray(0, image.length)) && slots.running === 1;
          const claimsNew = ["confirmed", "on trial"].includes(rig.state().last_update);
          assert.ok(image === IMAGE ? claimsNew === isNew : isNew || !claimsNew, where);
          assert.deepEqual(dataOf(rig), before, where);
          rig.advance(60_000);
        } else assert.equal(layout, "recovery");
        allow(rig);
        assert.equal(install(rig, image).status, 200, where);
        rig.advance(60_000);
        assert.deepEqual([rig.state().last_update, rig.device.crashes], ["confirmed", 0], where);
        assert.deepEqual(dataOf(rig), before, where);
      }
      assert.ok(cuts > 45, `only ${cuts} cuts`);
      assert.ok(["image", "otadata", "store"].every((operation) => struck.has(operation)));
    });
