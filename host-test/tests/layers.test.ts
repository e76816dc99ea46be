import assert from "node:assert/strict";
import { test } from "node:test";
import { ESLint } from "eslint";
import { ROOT } from "./support/common.js";

const eslint = new ESLint({ cwd: ROOT });

async function isAllowed(filePath, statement) {
  const [{ messages }] = await eslint.lintText(`${statement};\n`, { filePath });
  return !messages.some(({ fatal, ruleId }) => fatal || ruleId === "wattlet/layers");
}

test("the lint keeps parts out of each other's files, and out of the core", async () => {
  for (const [file, statement, allowed] of [
    ["modules/features/gate/part.ts", 'import "./motor/run.js"', true],
    ["modules/features/gate/motor/run.ts", 'import "../part.js"', true],
    ["modules/features/gate/part.ts", 'import "../shared/cover.js"', true],
    ["modules/features/gate/part.ts", 'import type { Part } from "../../firmware/part.js"', true],
    ["modules/features/gate/part.ts", 'import "../../firmware/image.js"', false],
    ["modules/features/gate/part.ts", 'import "../cover/part.js"', false],
    ["modules/features/gate/part.ts", 'import "../gate-two/part.js"', false],
    ["modules/features/gate/part.ts", 'import type { Tuya } from "../tuya/tuya.js"', false],
    ["modules/features/gate/part.ts", 'export type T = import("../tuya/tuya.js").Tuya', false],
    ["modules/features/gate/part.ts", 'export * from "../../links/mqtt/link.js"', false],
    ["modules/features/gate/part.ts", 'import "../../parts.js"', false],
    ["modules/features/shared/cover.ts", 'import "../cover/part.js"', false],
    ["modules/links/mqtt/link.ts", 'import "../ble/uuids.js"', false],
    ["modules/links/mqtt/link.ts", 'import "../../../drivers/io/relay.js"', false],
    ["modules/links/mqtt/link.ts", 'import "../../platform/esp32/platform.js"', false],
    ["modules/links/mqtt/link.ts", 'import "timer"', false],
    ["modules/core/time/clock.ts", 'import type { Fan } from "../../features/shared/fan.js"', false],
    ["modules/firmware/image.ts", 'import "../links/http/part.js"', false],
    ["modules/parts.ts", 'import "./links/http/part.js"', true],
  ])
    assert.equal(await isAllowed(file, statement), allowed, `${file}: ${statement}`);
});
