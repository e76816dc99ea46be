/** What earlier releases stored opens whole. The images are never rewritten: a new format gets a new one. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { ROOT, scratchFolder } from "./support/common.js";
import { bootFrom, memoryDisk, readImage, writeImage } from "./support/flash-image.js";
import { startRig } from "./support/rig.js";

const FOLDER = join(import.meta.dirname, "flash-images");
const images = readdirSync(FOLDER).map((name) => ({ name, ...readImage(join(FOLDER, name)) }));

/** A later release may add keys. */
function assertContains(actual, expected, path) {
  if (typeof expected !== "object" || expected === null) return assert.equal(actual, expected, path);
  if (Array.isArray(expected)) assert.equal(actual?.length, expected.length, path);
  for (const key in expected) assertContains(actual?.[key], expected[key], `${path}.${key}`);
}

function assertOpensWhole({ files, answers }) {
  const rig = bootFrom(files);
  for (const route in answers) {
    // The cost waits for a utility meter's total, for up to two minutes.
    if (route === "/state" && rig.state().cost_total === null) rig.advance(120_000);
    assertContains(rig.ok("GET", route), answers[route], route);
  }
  assert.deepEqual(
    rig.log.filter((line) => /^E |^W .* (store|settings|climate):/.test(line)),
    [],
  );
  if (answers["/backup"]) rig.ok("POST", "/restore", answers["/backup"]);
}

for (const image of images) test(`${image.name} opens whole`, () => assertOpensWhole(image));

test("an image of this release can be made, and is never overwritten", (t) => {
  const disk = memoryDisk();
  const rig = startRig({ disk });
  rig.configure({ device: { name: "Kettle" } });
  rig.set({ set_energy: 12.5 });
  const path = join(scratchFolder(t), "plug.json.gz");
  writeImage(path, disk, ["/settings"], ["energy"]);
  const image = readImage(path);
  assert.deepEqual(
    [image.answers["/settings"].device.name, image.answers["/state"].energy],
    ["Kettle", 12.5],
  );
  assertOpensWhole(image);
  assert.throws(() => writeImage(path, disk, [], []), { code: "EEXIST" });
});

test("every record in the manual's table is in an image, at its version", () => {
  const stored = images.flatMap(({ files }) =>
    Object.keys(files)
      .filter((name) => name.startsWith("nvs-"))
      .map(
        (name) => `${name.slice(4).replace(/\d+$|(?<=\.).*/, "")} ${JSON.parse(atob(files[name])).version}`,
      ),
  );
  const table = readFileSync(join(ROOT, "docs/architecture.md"), "utf8").split("## Stored formats")[1];
  const listed = [...table.matchAll(/^\| (`.*?) *\| (\d+) /gm)].flatMap(([, keys, version]) =>
    [...keys.matchAll(/`([a-z][a-zA-Z.]*)/g)].map(([, key]) => `${key} ${version}`),
  );
  assert.ok(listed.length > 10);
  assert.deepEqual(
    listed.filter((record) => !stored.includes(record)),
    [],
  );
});
