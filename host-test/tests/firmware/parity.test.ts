import assert from "node:assert/strict";
import { test } from "node:test";
import { stripParity } from "../../../modules/platform/esp32/uart/parity.js";

test("the ESP32's parity check keeps the data of every good byte, and zeroes every other", () => {
  const all = Uint8Array.from({ length: 256 }, (_, byte) => byte);
  const ones = (byte) => byte.toString(2).replaceAll("0", "").length;
  for (const [remainder, parity] of ["even", "odd"].entries()) {
    const bytes = all.slice();
    stripParity(bytes, parity);
    assert.deepEqual(
      bytes,
      all.map((byte) => (ones(byte) % 2 === remainder ? byte % 128 : 0)),
    );
  }
});
