import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { IMAGE } from "../../../modules/firmware.js";
import { builtInBoards } from "../../docs/declared.js";
import { entitiesPage } from "../../docs/entities-page.js";
import { GROUPS } from "../../docs/entities-words.js";
import { settingsPage } from "../../docs/settings-page.js";
import { SECTION_WORDS } from "../../docs/settings-words.js";
import { ROOT } from "../support/common.js";
import { startRig } from "../support/rig.js";
import { PUBLIC_KEY } from "../support/signed.js";

const boards = builtInBoards();

function assertFresh(path, text) {
  assert.ok(readFileSync(join(ROOT, path), "utf8") === text, `${path} is stale: run npm run docs`);
}

test("the page of settings is up to date", () => assertFresh("docs/reference/settings.md", settingsPage()));

test("the page of entities is up to date", () =>
  assertFresh("docs/reference/entities.md", entitiesPage(GROUPS, boards)));

test("a setting with no words, and words with no setting, are refused", () => {
  const { gate, ...others } = IMAGE.sections;
  const longer = { ...gate, fields: { ...gate.fields, slam: { type: "boolean" } } };
  assert.throws(() => settingsPage({ ...others, gate: longer }), /no words for gate\.slam$/);
  assert.throws(() => settingsPage(others), /words for gate\.openTime, gate\.closeTime, which/);
});

test("an entity with no words, and words with no entity, are refused", () => {
  const chime = { ...boards[0], entities: [{ id: "chime", name: "Chime", kind: "button" }] };
  assert.throws(() => entitiesPage(GROUPS, [...boards, chime]), /no words for chime$/);
  const spare = { heading: "", about: "", entities: { chime: "Rings." } };
  assert.throws(() => entitiesPage([...GROUPS, spare], boards), /words for chime, which/);
});

const TEXTS = [
  "passphrase",
  "12:00",
  "192.168.9.1",
  "a4:c1:38:00:00:01",
  "ab".repeat(16),
  "EUR",
  "+01:00",
  "sun 0.2",
];

function otherValues(field) {
  if (field.type === "boolean") return [!field.default];
  if (field.type === "choice") return field.options.filter((option) => option !== field.default).reverse();
  return field.type === "number" ? [field.max] : [...TEXTS, btoa("k".repeat(32)), PUBLIC_KEY];
}

test("the settings that are marked restart the device, and no others do", () => {
  // Thermometers are refused in another role.
  const start = () => startRig({ settings: { ble: { role: "client" } } });
  for (const [section, { settings }] of Object.entries(SECTION_WORDS)) {
    let rig = start();
    for (const [key, field] of Object.entries(IMAGE.sections[section].fields)) {
      const patch = (value) => rig.call("PATCH", "/settings", { [section]: { [key]: value } }).status === 200;
      otherValues(field).some(patch);
      rig.advance(1000);
      const restarted = rig.log.some((line) => line.includes("restarting"));
      assert.equal(restarted, !!settings[key].restarts, `${section}.${key}`);
      if (restarted || section === "auth") rig = start();
    }
  }
});
