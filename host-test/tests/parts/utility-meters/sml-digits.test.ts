import fc from "fast-check";
import assert from "node:assert/strict";
import { test } from "node:test";
import { SmlCursor } from "../../../../drivers/utility/sml-cursor.js";

function assertExact(value) {
  const bytes = Buffer.alloc(9, 0x59);
  bytes.writeBigUInt64BE(BigInt.asUintN(64, value), 1);
  const cursor = new SmlCursor(bytes);
  cursor.next();
  assert.equal(cursor.digits(true), String(BigInt.asIntN(64, value)));
  assert.equal(cursor.digits(false), String(BigInt.asUintN(64, value)));
}

test("every 64-bit SML value keeps all its digits", () => {
  for (const edge of [2n ** 53n, 2n ** 56n, 2n ** 63n, 10n ** 16n, 10n ** 18n, 10n ** 19n])
    for (const step of [-1n, 0n, 1n]) for (const sign of [-1n, 1n]) assertExact(sign * edge + step);
  fc.assert(fc.property(fc.bigInt(0n, 2n ** 64n - 1n), assertExact), { seed: 64, numRuns: 5000 });
});
