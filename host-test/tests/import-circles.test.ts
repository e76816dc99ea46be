import assert from "node:assert/strict";
import { test } from "node:test";
import { circlesIn, importGraph } from "./support/imports.js";

test("a circle is found, and two ways to one file are not one", () => {
  const diamond = { a: ["b", "c"], b: ["d"], c: ["d"], d: [] };
  assert.deepEqual(circlesIn(new Map(Object.entries(diamond))), []);
  assert.deepEqual(circlesIn(new Map(Object.entries({ ...diamond, d: ["b"] }))), ["b -> d -> b"]);
});

test("the bench and the web app have no import circle, not even of types", () => {
  const graph = importGraph(["host-test", "web"], { withTypes: true });
  assert.ok(graph.get("host-test/board/rig.ts").includes("host-test/board/device.ts"));
  assert.deepEqual(circlesIn(graph), []);
});

test("the firmware has no circle of values, which would make the order of preloading matter", () => {
  assert.deepEqual(circlesIn(importGraph(["modules", "drivers"], { withTypes: false })), []);
});
