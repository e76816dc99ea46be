import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { FORMAT, formatOf } from "../../../../modules/links/ble/entity-values.js";
import {
  ENTITY_DESCRIPTION,
  ENTITY_SERVICE,
  entityUuid,
  LAST_ERROR,
} from "../../../../modules/links/ble/uuids.js";
import { phoneFor } from "./support/ble.js";
import { ROOT } from "../../support/common.js";
import { startRig } from "../../support/rig.js";

const PAGE = join(ROOT, "docs/reference/bluetooth.md");
const TABLE = /(?<=<!-- prettier-ignore-start -->\n).*(?=\n<!-- prettier-ignore-end -->)/s;

function table() {
  const rows = new Map();
  for (const profile of ["plug-bl0940", "fan-maxxfan", "thermostat", "cover"]) {
    const rig = startRig({ profile });
    // The first profile wins: a plug's relay can be written, and a thermostat's cannot.
    for (const entity of rig.ok("GET", "/entities").filter(({ id }) => !rows.has(id))) {
      const { uuid, properties } = phoneFor(rig).find(entityUuid(entity.id));
      const format = Object.keys(FORMAT).find((name) => FORMAT[name] === formatOf(entity));
      const access = [properties & 2 && "read, notify", properties & 8 && "write"].filter(Boolean).join(", ");
      rows.set(
        entity.id,
        `| \`${entity.id}\` | \`${uuid}\` | ${format} | ${entity.unit ?? ""} | ${access} |`,
      );
    }
  }
  return [
    "| Entity | UUID | Format | Unit | Access |",
    "| --- | --- | --- | --- | --- |",
    `| The service | \`${ENTITY_SERVICE}\` | | | |`,
    `| Last error | \`${LAST_ERROR}\` | utf8 | | read |`,
    `| JSON descriptor | \`${ENTITY_DESCRIPTION}\` | utf8 | | read |`,
    ...[...rows.keys()].sort().map((id) => rows.get(id)),
  ].join("\n");
}

test("docs/reference/bluetooth.md has the UUIDs that devices serve", () => {
  const expected = table();
  if (process.env.UPDATE_DOCS) writeFileSync(PAGE, readFileSync(PAGE, "utf8").replace(TABLE, expected));
  const page = readFileSync(PAGE, "utf8");
  assert.equal(TABLE.exec(page)[0], expected, "run UPDATE_DOCS=1 npm test ble-docs");
  for (const id of ["relay", "power"])
    assert.ok(page.includes(`("${entityUuid(id)}")`), `the example's ${id}`);
});
