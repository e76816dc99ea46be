import assert from "node:assert/strict";
import { test } from "node:test";
import { startRig } from "../../support/rig.js";
import { onXs } from "../../support/xs.js";

const say = { type: "mqtt", topic: "a/b", text: "é".repeat(36) };
const long = (id) => ({ id, when: { type: "interval", seconds: 9000 }, then: Array(8).fill(say) });
const ids = (rig) => rig.ok("GET", "/rules").map(({ id }) => id);

function rigWith(names, options) {
  const rig = startRig(options);
  for (const id of names) rig.ok("POST", "/rules", long(id));
  return rig;
}

test("sixteen long rules come back from one request, however the file was saved", () => {
  const source = rigWith([..."abcdefghijklmnop"]);
  const { text } = source.request("GET", "/backup");
  assert.ok(Buffer.byteLength(text) > 15_000);
  const edited = `\ufeff// mine\n${JSON.stringify(JSON.parse(text), null, 4)}`;
  for (const file of [text, Buffer.from(edited, "utf16le")]) {
    const target = rigWith([..."qrstuvwxyz012345"]);
    assert.equal(target.request("POST", "/restore", file).status, 200);
    target.advance(5000);
    assert.deepEqual(target.ok("GET", "/rules"), source.ok("GET", "/rules"));
  }
});

test("a backup with no rules, or with a bad one, leaves the stored ones", () => {
  const rig = rigWith(["mine"]);
  const backup = startRig().ok("GET", "/backup");
  rig.ok("POST", "/restore", backup);
  const bad = { ...backup, settings: { relay: { autoOff: 5 } }, rules: [long("a"), { id: "b" }] };
  assert.equal(rig.call("POST", "/restore", bad).status, 400);
  assert.deepEqual([ids(rig), rig.state().auto_off], [["mine"], 0]);
});

test("a power cut at any write of a restore leaves all of it or none", () => {
  const backup = rigWith(["a", "b"], { profile: "rowi2", settings: { relay: { autoOff: 5 } } }).request(
    "GET",
    "/backup",
  ).text;
  const outcomes = new Set();
  for (let cutAt = 1, struck = true; struck; cutAt++) {
    const rig = rigWith(["mine"]);
    let writes = 0;
    rig.device.storage.tear = { strikes: () => ++writes === cutAt, random: () => 0.1 };
    rig.request("POST", "/restore", backup);
    struck = writes >= cutAt;
    rig.device.storage.tear = undefined;
    rig.advance(15_000);
    outcomes.add(String([rig.ok("GET", "/profile").id, rig.state().auto_off, ids(rig)]));
  }
  assert.deepEqual([...outcomes], ["plug-bl0940,0,mine", "rowi2,5,a,b"]);
});

test("on XS a backup with a profile of its own restores, and a broken one is refused", async (t) => {
  const seen = await onXs(
    t,
    (startRig, rule) => {
      const source = startRig({ name: "Büro 🔌", relays: [{ pin: 4 }] });
      source.request("POST", "/rules", JSON.stringify(rule));
      const backup = source.request("GET", "/backup").text;
      const target = startRig();
      const refusal = target.request("POST", "/restore", '{\n"settings": {\n"a" 1}}').text;
      target.request("POST", "/restore", `// mine\n${backup}`);
      target.advance(10_000);
      return { backup, refusal, restored: target.request("GET", "/backup").text };
    },
    long("a"),
  );
  assert.deepEqual([seen.restored, JSON.parse(seen.backup).rules.length], [seen.backup, 1]);
  assert.match(seen.refusal, /not valid JSON/);
});
