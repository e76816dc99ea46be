import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { writeNotices } from "../../tools/notices.js";
import { scratchFolder } from "./support/common.js";

test("a build folder gets the licences, and those that are not found are named", (t) => {
  const folder = scratchFolder(t);
  const [out, sdk, espIdf] = ["out", "sdk", "idf"].map((name) => join(folder, name));
  mkdirSync(join(sdk, "xs/sources"), { recursive: true });
  writeFileSync(
    join(sdk, "xs/sources/xsdtoa.c"),
    "/* Copyright A\n * Keep this. */\nint a; /* a count */\n// Copyright B\n// And this.\nint b;\n",
  );
  const missing = writeNotices(out, sdk, espIdf);
  const read = (name) => readFileSync(join(out, name), "utf8");
  assert.match(read("LICENSE"), /The Wattlet authors/);
  assert.match(read("THIRD-PARTY.md"), /LGPL/);
  assert.match(read("licenses/preact.txt"), /MIT/);
  assert.equal(
    read("licenses/xs-dtoa.txt").trim(),
    "/* Copyright A\n * Keep this. */\n\n// Copyright B\n// And this.",
  );
  assert.ok(missing.includes(join(sdk, "licenses/lgpl-3.0.txt")));
  assert.ok(
    missing.every((path) => path.startsWith(sdk) || path.startsWith(espIdf)),
    `${missing}`,
  );
});
