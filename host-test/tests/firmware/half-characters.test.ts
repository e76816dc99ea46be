import assert from "node:assert/strict";
import { test } from "node:test";
import { fromBinary, toBinary } from "../../../modules/links/ble/binary-value.js";
import { startRig } from "../support/rig.js";
import { onXs } from "../support/xs.js";

const HALVES = ["a\ud83d", "\udd0cb", "\udd0c\ud83d", "\ud83d🔌"];
/** A whole pair, and a backslash that begins no escape. */
const WHOLE = "🔌 \\ud83d";
const board = (name) => ({ id: "mine", name, relays: [{ pin: 4 }] });
const rule = (text) => ({
  id: "r",
  name: text,
  when: { type: "boot" },
  then: [{ type: "mqtt", topic: `said/${text}`, text }],
});
const texts = (rig) => [
  rig.ok("GET", "/settings").device.name,
  rig.ok("GET", "/profile").name,
  rig.ok("GET", "/rules")[0].then[0].topic.slice("said/".length),
];

function named(text) {
  const rig = startRig({ profile: board(text) });
  rig.configure({ device: { name: text } });
  rig.ok("POST", "/rules", rule(text));
  return rig;
}

test("half a character is refused by its field, wherever text comes in", () => {
  const rig = startRig({ profile: "vacuum-tuya" });
  const entity = rig.ok("GET", "/entities").find(({ kind }) => kind === "text").id;
  const before = rig.request("GET", "/backup").text;
  for (const text of HALVES)
    for (const [method, path, body, field] of [
      ["PATCH", "/settings", { device: { name: text } }, "device.name"],
      ["PATCH", "/settings", { names: { vacuum: text } }, "names.vacuum"],
      ["PATCH", "/settings", { mqtt: { password: text } }, "mqtt.password"],
      ["POST", "/rules", rule(text), "rule.name"],
      ["POST", "/rules", [{ ...rule(text), name: "x" }], "rules[0].then[0].topic"],
      ["PUT", "/profile", board(text), "profile.name"],
      ["POST", "/state", { [entity]: text }, entity],
    ]) {
      const { status, body: answer } = rig.call(method, path, body);
      assert.deepEqual([status, answer.error], [400, `${field}: holds half a character; retype it`]);
    }
  assert.equal(rig.request("GET", "/backup").text, before);
});

test("a half that was stored is replaced, and all around it stays", () => {
  const rig = named(`${WHOLE} HALF`);
  const store = rig.device.storage.openStore();
  for (const key of ["settings", "profile", "rule0"])
    store.write(key, Buffer.from(Buffer.from(store.read(key)).toString().replaceAll("HALF", "\\ud83d")));
  rig.powerCut();
  rig.advance(2000);
  const mended = `${WHOLE} \ufffd`;
  assert.deepEqual(texts(rig), [mended, mended, mended]);
  assert.deepEqual(rig.sent(`said/${mended}`), [mended]);
  assert.equal(JSON.parse(rig.sent("/config").at(-1)).dev.name, mended);
});

test("a backup with halves restores, also with its whole pairs escaped", () => {
  const backup = named(`${WHOLE} HALF`).request("GET", "/backup").text.replaceAll("🔌", "\\uD83D\\uDD0C");
  for (const half of HALVES) {
    const rig = startRig();
    const file = backup.replaceAll("HALF", JSON.stringify(half).slice(1, -1));
    assert.equal(rig.request("POST", "/restore", file).status, 200);
    rig.advance(10_000);
    assert.deepEqual(texts(rig), Array(3).fill(`${WHOLE} ${half.toWellFormed()}`));
  }
});

test("a Bluetooth value in UTF-16 keeps its pairs whole", () => {
  const little = Buffer.from(WHOLE, "utf16le");
  for (const [endianness, bytes] of Object.entries({ little, big: Buffer.from(little).swap16() })) {
    const format = { type: "utf16", endianness };
    assert.deepEqual([...toBinary(format, WHOLE, "value")], [...bytes]);
    assert.equal(fromBinary(format, bytes), WHOLE);
  }
});

test("on XS a half is refused or replaced, and a whole pair is taken", async (t) => {
  const seen = await onXs(t, (startRig) => {
    const rig = startRig();
    const patch = (name) => rig.request("PATCH", "/settings", `{"device": {"name": "${name}"}}`).status;
    const statuses = ["\\ud83d", "\\udd0c", "\\ud83d\\udd0c é"].map(patch);
    rig.request("POST", "/restore", rig.request("GET", "/backup").text.replace("é", "é\\ud83d"));
    return [...statuses, JSON.parse(rig.request("GET", "/settings").text).device.name];
  });
  assert.deepEqual(seen, [400, 400, 200, "🔌 é\ufffd"]);
});
