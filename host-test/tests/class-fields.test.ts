import assert from "node:assert/strict";
import { test } from "node:test";
import { checkClassFields } from "../../tools/class-fields.js";

test("a field that an assignment could not make on the chip is refused", () => {
  const bases = "const A = class { run() {} get size() {} count = 0 }; class B extends A {}";
  for (const [code, field] of [
    ["const C = class extends B { run = () => 1 }", "C.run"],
    ["class C extends A { size = 1 }", "C.size"],
    ["class C extends RangeError { name = 'C' }", "C.name"],
    ["class C { toString = 1 }", "C.toString"],
  ])
    assert.throws(() => checkClassFields(`${bases} ${code}`), new RegExp(`${field}: a field may not hide`));
  checkClassFields(`${bases} class C extends B { count = 1; name = "C"; run() {} }`);
});
