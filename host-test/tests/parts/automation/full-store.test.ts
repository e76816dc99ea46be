import assert from "node:assert/strict";
import { test } from "node:test";
import { assertFull, fillStore } from "../../support/full-store.js";
import { startRig } from "../../support/rig.js";

const say = { type: "mqtt", topic: "a/b", text: "é".repeat(36) };
const rule = (id, actions) => ({
  id,
  when: { type: "interval", seconds: 9000 },
  then: Array(actions).fill(say),
});

function rigWith(actions) {
  const rig = startRig();
  actions.forEach((count, index) => rig.ok("POST", "/rules", rule(`r${index}`, count)));
  return rig;
}

test("a full store refuses a rule until another is deleted", () => {
  const rig = rigWith([8]);
  fillStore(rig);
  assertFull(rig.call("POST", "/rules", rule("new", 1)));
  rig.ok("DELETE", "/rules?id=r0");
  rig.ok("POST", "/rules", rule("new", 1));
});

test("however little room there is, a restore is whole or is refused with nothing changed", () => {
  const backup = rigWith(Array(16).fill(8)).ok("GET", "/backup");
  // The long ones are in the slots that a restore empties last.
  const rig = rigWith([...Array(16).fill(1), ...Array(8).fill(8)]);
  rig.configure({ device: { name: "Before" } });
  const before = rig.ok("GET", "/backup");
  const free = fillStore(rig);
  const refusals = new Set();
  for (let answer; (answer = rig.call("POST", "/restore", backup)).status !== 200; free(1)) {
    assertFull(answer);
    refusals.add(answer.body.error.slice(0, 6));
    assert.deepEqual(rig.ok("GET", "/backup"), before);
  }
  rig.advance(5000);
  assert.deepEqual([rig.ok("GET", "/backup"), rig.device.boots], [backup, 1]);
  assert.ok(refusals.has("backup"));
});
