import assert from "node:assert/strict";
import { test } from "node:test";
import { thawed } from "../../modules/core/data/frozen.js";
import { Entities } from "../../modules/core/entities/entities.js";
import { json } from "../../modules/core/http/response.js";
import { preload } from "../node/preload.js";
import { IMAGE } from "../../modules/firmware.js";

test("on Node, what a firmware module made while loading cannot be written to", () => {
  assert.throws(() => (Entities.instances = 1), TypeError);
  assert.throws(() => (Entities.prototype.cache = {}), TypeError);
  const table = { rows: [{ count: 0 }] };
  preload("example.ts", { table });
  assert.throws(() => table.rows[0].count++, TypeError);
});

test("state that freezing would not protect is refused as the module loads", () => {
  for (const value of [new Map(), new Set(), new Uint8Array(1), /x/g])
    assert.throws(
      () => preload("example.ts", { table: { value } }),
      /example.ts: table.value would be read-only/,
    );
});

test("as on XS, a preloaded object has to be thawed to be stringified", () => {
  assert.throws(() => json({ profile: IMAGE.catalog.bare }), /read only value/);
  assert.equal(JSON.parse(json(thawed(IMAGE.catalog.bare)).body).id, "bare");
});
