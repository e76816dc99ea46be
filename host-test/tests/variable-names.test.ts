import assert from "node:assert/strict";
import { test } from "node:test";
import { reusePropertyNames } from "../../tools/variable-names.js";

const run = async (code) => ({ ...(await import(`data:text/javascript,${encodeURIComponent(code)}`)) });

/** Every way to name something, with properties that no variable may be called. */
const MODULE = `
  import { join as q1, sep } from "node:path";
  import * as q2 from "node:path";
  const unusable = { class: 1, let: 1, await: 1, undefined: 1, arguments: 1, eval: 1, Math: 1, sep: 1 };
  const spare = { ${Array.from({ length: 20 }, (_, index) => `spare${index}: ${index}`)} };
  const q3 = 3, short = 4, { spare1: q4, spare2, ...q5 } = spare, [q6 = q3] = [];
  class q7 { spare3 = q3; get spare4() { return q4; } [q1("a", "b")]() { return new.target; } }
  function q8(q3, ...q9) {
    q3: for (;;) break q3;
    try { throw q3; } catch (q4) { return [q4, q9, arguments.length, undefined]; }
  }
  const q10 = [q8(Math.PI, 1), { short, [q3]: q6 }, q5, spare2, new q7().spare4, new q7().spare3, q2.sep, sep];
  export { q10 as default, short };
`;

test("variables take the names of properties, and the module does what it did", async () => {
  const renamed = reusePropertyNames(MODULE);
  assert.deepEqual(await run(renamed), await run(MODULE));
  // Only the label is left, for which XS has no key.
  assert.deepEqual(renamed.match(/\bq\d+\b/g), ["q3", "q3"]);
});

test("a variable keeps its name when no property's is left", async () => {
  const code = "const a = 1, b = 2; export default { only: a + b };";
  assert.deepEqual(await run(reusePropertyNames(code)), { default: { only: 3 } });
});
