import assert from "node:assert/strict";
import { test } from "node:test";
import { crc32 } from "node:zlib";
import { HOUR, MINUTE, scheduleRig, set, tell } from "./schedule-rig.js";

const wait = (seconds) => ({ type: "delay", seconds });
const timed = (id, entity = "relay", seconds = 600) => ({
  id,
  when: { type: "interval", seconds: 604_800 },
  then: [set("on", entity), wait(seconds), set("off", entity), tell(id)],
});
const PUMP = timed("pump");
const told = (rig) => rig.told.map(({ text }) => text);
const endings = (rig) => rig.log.filter((line) => /a change ended a run in its delay/.test(line)).length;
const save = (changes) => (rig) => rig.ok("POST", "/rules", { ...PUMP, ...changes });
const restore = (rules) => (rig) => rig.ok("POST", "/restore", { ...rig.ok("GET", "/backup"), rules });

/** The pump has run for five of its ten minutes. */
function running(rules = [timed("first", "relay2"), PUMP]) {
  const rig = scheduleRig({}, { settings: { relay: { powerOn: "last" } } });
  rig.ok("POST", "/rules", rules);
  rig.ok("POST", "/rules/run?id=pump");
  rig.advance(5 * MINUTE);
  return rig;
}

function assertEndsOnTime(rig, cut) {
  const due = rig.now() + 5 * MINUTE;
  if (cut) rig.powerCut();
  rig.until(due - 5000);
  assert.equal(rig.relay.closed, true);
  rig.until(due + 5000);
  assert.equal(rig.relay.closed, false);
  rig.powerCut();
  rig.advance(11 * MINUTE);
  assert.deepEqual([told(rig), endings(rig)], [["pump"], 0]);
}

for (const [name, change] of Object.entries({
  "its rule is saved unchanged": save({}),
  "all rules are imported again": (rig) => rig.ok("POST", "/rules", rig.ok("GET", "/rules")),
  "all but the actions change": save({
    name: "Pump",
    mode: "restart",
    when: { type: "change", entity: "relay2" },
    if: [{ type: "state", entity: "relay2", is: true }],
  }),
  "the delay gets another length": save(timed("pump", "relay", 5)),
  "another rule is deleted": (rig) => rig.ok("DELETE", "/rules?id=first"),
  "the device's backup is restored": (rig) => rig.ok("POST", "/restore", rig.ok("GET", "/backup")),
  "a backup has its rule earlier": restore([PUMP]),
  "a backup has its rule later": restore([timed("a"), timed("b"), timed("c"), PUMP]),
}))
  test(`a run goes on when ${name}, also through a power cut`, () => {
    for (const cut of [false, true]) {
      const rig = running();
      change(rig);
      assertEndsOnTime(rig, cut);
    }
  });

for (const [name, change] of Object.entries({
  "a later action changes": save({ then: [set("on"), wait(600), set("on", "relay2"), tell("pump")] }),
  "its rule is switched off, and on again": (rig) =>
    [false, true].forEach((enabled) => rig.ok("PATCH", "/rules?id=pump", { enabled })),
  "its rule is deleted, and saved again": (rig) => (rig.ok("DELETE", "/rules?id=pump"), save({})(rig)),
  "a backup has the same actions under another id": restore([timed("first"), { ...PUMP, id: "other" }]),
}))
  test(`a run ends, switches nothing and says so when ${name}`, () => {
    for (const cut of [false, true]) {
      const rig = running();
      change(rig);
      if (cut) rig.powerCut();
      rig.advance(HOUR);
      const { relay, relay2 } = rig.state();
      assert.deepEqual([relay, relay2, told(rig), endings(rig)], [true, false, [], 1]);
    }
  });

test("a run by hand of a rule that is off goes on when that is saved, or switched on", () => {
  for (const enabled of [false, true]) {
    const rig = running([{ ...PUMP, enabled: false }]);
    save({ enabled })(rig);
    assertEndsOnTime(rig, true);
  }
});

test("rules that a restore has swapped keep their own delays, and begin new ones", () => {
  for (const cut of [false, true]) {
    const other = timed("other", "relay2", 60);
    const rig = running([other, PUMP]);
    rig.ok("POST", "/rules/run?id=other");
    restore([PUMP, other])(rig);
    rig.advance(2 * MINUTE);
    rig.ok("POST", "/rules/run?id=other");
    if (cut) rig.powerCut();
    rig.advance(2 * MINUTE);
    assert.deepEqual([rig.relay.closed, told(rig)], [true, ["other", "other"]]);
    rig.advance(HOUR);
    assert.deepEqual([rig.relay.closed, told(rig)], [false, ["other", "other", "pump"]]);
  }
});

test("a rule that has moved still starts its run again, and not a second one", () => {
  const rig = running();
  restore([{ ...PUMP, mode: "restart", when: { type: "change", entity: "relay2" } }])(rig);
  rig.set({ relay2: true });
  rig.advance(5 * MINUTE);
  assertEndsOnTime(rig, true);
});

test("a delay that an earlier release saved goes on", () => {
  const rig = running();
  const store = rig.device.storage.openStore();
  const read = (key) => JSON.parse(Buffer.from(store.read(key)).toString());
  const record = read("deadlines");
  record.data.waits[0][3] = (crc32(JSON.stringify(read("rule1").data)) & 0xffff) * 16 + 2;
  store.write("deadlines", Buffer.from(JSON.stringify(record)));
  assertEndsOnTime(rig, true);
});
