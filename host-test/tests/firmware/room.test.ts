import assert from "node:assert/strict";
import { test } from "node:test";
import { sameData } from "../../../modules/core/data/frozen.js";
import { IMAGE } from "../../../modules/firmware.js";
import { rememberAnnounced, removedEntities } from "../../../modules/links/mqtt/announced.js";
import { startRig } from "../support/rig.js";

test("with a full heap, a large board is refused, and everyday requests work", (t) => {
  const rig = startRig();
  globalThis.hasRoom = () => false;
  t.after(() => delete globalThis.hasRoom);
  const refused = rig.call("PUT", "/profile", "dingtian-dt-r032");
  assert.equal(refused.status, 503);
  assert.match(refused.body.error, /^profile: too large for the memory that is free/);
  assert.equal(rig.call("GET", "/profile").body.id, "plug-bl0940");
  assert.equal(rig.call("POST", "/state", { relay: true }).body.relay, true);
  assert.equal(rig.call("PATCH", "/settings", { device: { name: "Kettle" } }).status, 200);
});

test("data is the same if it would be stored the same", () => {
  assert.ok(sameData({ a: [1, undefined, NaN], b: undefined }, { a: [1, null, null] }));
  assert.ok(sameData(Object.create({ unit: "W" }), { unit: "W" }));
  for (const other of [{ a: [1] }, { a: [1, 2], b: false }, { a: { 0: 1, 1: 2 } }, { a: [2, 1] }, {}, null]) {
    assert.ok(!sameData({ a: [1, 2] }, other));
    assert.ok(!sameData(other, { a: [1, 2] }));
  }
});

test("a backup restores whose settings have more values than one request may", () => {
  const source = startRig({ profile: "dingtian-dt-r032" });
  const others = ["meter-bl0906", "thermostat", "meter-dsmr"].map((profile) => startRig({ profile }));
  const all = [source, ...others].flatMap((rig) => Object.entries(rig.ok("GET", "/settings")));
  const entities = source.ok("GET", "/entities");
  for (const [name, values] of all)
    if (!["wifi", "mqtt"].includes(name)) source.configure({ [name]: values });
  source.configure({ names: Object.fromEntries(entities.map(({ id }, index) => [id, `N${index}`])) });
  const backup = source.ok("GET", "/backup");
  // Cleared names take it past 400 values.
  const cleared = Object.fromEntries(Array.from({ length: 60 }, (_, index) => [`gone${index}`, null]));
  const settings = { ...backup.settings, names: { ...backup.settings.names, ...cleared } };
  source.configure({ names: { relay: "Other" } });
  source.ok("POST", "/restore", { ...backup, settings });
  assert.deepEqual(source.ok("GET", "/backup").settings, backup.settings);
});

test("a restore that has room to be read, but not to be applied, is refused and changes nothing", (t) => {
  const rig = startRig();
  const backup = rig.ok("GET", "/backup");
  rig.configure({ device: { name: "Kettle" } });
  globalThis.hasRoom = (objectBytes) => objectBytes < 3000;
  t.after(() => delete globalThis.hasRoom);
  const refused = rig.call("POST", "/restore", backup);
  assert.equal(refused.status, 503);
  assert.match(refused.body.error, /^backup: too large for the memory that is free/);
  assert.equal(rig.ok("GET", "/settings").device.name, "Kettle");
  delete globalThis.hasRoom;
  rig.ok("POST", "/restore", backup);
  assert.deepEqual(rig.ok("GET", "/backup"), backup);
});

test("the boards with the most entities keep every description", () => {
  for (const profile of ["shelly-pro-4pm", "meter-bl0906", "kincony-kc868-a32"]) {
    const rig = startRig({ profile, settings: { tariff: { price: 0.3, currency: "EUR" } } });
    assert.ok(rig.log.some((line) => line.includes("mqtt: connected")));
    assert.ok(!rig.log.some((line) => line.includes("could be kept")), profile);
  }
});

test("a profile that is parsed in place is the same, and otherwise its draft is left alone", () => {
  const draft = () => ({ relays: [{ inverted: "true", pin: "4" }, { pin: 5 }], interlock: [["1", 2]] });
  const [kept, used] = [draft(), draft()];
  const profile = IMAGE.catalog.parse(used, undefined, true);
  assert.equal(JSON.stringify(profile), JSON.stringify(IMAGE.catalog.parse(kept)));
  assert.equal(profile.relays, used.relays);
  assert.deepEqual(kept, draft());
  const inFlash = Object.freeze(draft().relays);
  assert.deepEqual(IMAGE.catalog.parse({ relays: inFlash }, undefined, true).relays, profile.relays);
});

test("the announced list tells an id from one that begins like it", () => {
  const entities = (ids) => ids.map((id) => ({ description: { kind: "switch", id } }));
  for (const [before, now, removed] of [
    [["a", "b"], ["a", "b"], []],
    [["a"], ["a", "b"], []],
    [["a", "b"], ["b", "a"], []],
    [["a", "b"], ["a"], ["switch.b"]],
    [["a", "b"], ["a", "b2"], ["switch.b"]],
    [["a", "b2"], ["a", "b"], ["switch.b2"]],
    [["a2", "b"], ["a", "b"], ["switch.a2"]],
  ]) {
    let stored;
    const records = { read: () => stored, tryWrite: (_, text) => Boolean((stored = text)) };
    assert.equal(rememberAnnounced(records, entities(before)), false);
    assert.deepEqual(removedEntities(records, entities(now)), removed);
    assert.equal(rememberAnnounced(records, entities(now)), `${before}` !== `${now}`);
  }
});
