import { Validator } from "@seriousme/openapi-schema-validator";
import Ajv from "ajv/dist/2020.js";
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { parse } from "yaml";
import { jsonSchemas } from "../../tools/json-schema.js";
import { ROOT } from "./support/common.js";
import { firmwareImage } from "../node/firmware-image.js";
import { startRig } from "./support/rig.js";
import { IMAGE } from "../../modules/firmware.js";
import { builtInProfiles } from "../../tools/products/all.js";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const api = parse(read("docs/openapi.yaml"));
const files = Object.keys(jsonSchemas()).map((name) => [
  `schemas/${name}`,
  JSON.parse(read(`docs/schemas/${name}`)),
]);
const operations = Object.entries(api.paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, operation]) => ({
    method: method.toUpperCase(),
    path,
    ...operation,
  })),
);
const nameOf = ({ method, path }) => `${method} ${path}`;
const ajv = new Ajv({ strict: false, schemas: Object.fromEntries(files) });
const validators = new Map();

function assertFits(schema, value, what) {
  if (!validators.has(schema)) validators.set(schema, ajv.compile({ ...schema, components: api.components }));
  const validate = validators.get(schema);
  assert.ok(validate(value), `${what}: ${ajv.errorsText(validate.errors)}`);
}

test("the schemas in docs/ are the firmware's; npm run schemas writes them", () => {
  for (const [name, text] of Object.entries(jsonSchemas()))
    assert.ok(read(`docs/schemas/${name}`) === text, name);
});

test("the profile schema takes every built-in profile, and not a misspelt one", () => {
  const schema = { $ref: "schemas/profile.json" };
  for (const profile of builtInProfiles())
    assertFits(schema, JSON.parse(JSON.stringify(profile)), profile.id);
  assertFits(schema, JSON.parse(read("examples/uart-board.json")), "the example");
  assert.throws(() => assertFits(schema, { relays: [{ pim: 4 }] }));
});

test("the rule schema takes a rule with no id, as the device does", () => {
  const rule = { when: { type: "boot" }, then: [{ type: "tone" }] };
  startRig().ok("POST", "/rules", rule);
  assertFits({ $ref: "schemas/rule.json" }, rule, "the rule");
});

test("openapi.yaml is valid, and has every route and no other", async () => {
  const validator = new Validator();
  for (const [name, schema] of files) await validator.addSpecRef(structuredClone(schema), name);
  assert.deepEqual(await validator.validate(structuredClone(api)), { valid: true });
  assert.deepEqual(operations.map(nameOf).sort(), IMAGE.routes.map(nameOf).sort());
});

test("every route answers its example as described, on every kind of board", () => {
  const succeeded = new Set();
  for (const profile of IMAGE.catalog.genericIds) {
    const rig = startRig({ profile });
    rig.load({ current: 25 });
    rig.call("POST", "/state", { relay: true });
    rig.advance(130_000);
    for (const operation of operations) {
      const { method, path, parameters = [], requestBody, responses } = operation;
      const json = requestBody?.content["application/json"];
      if (json) assertFits(json.schema, json.example, `the example of ${nameOf(operation)}`);
      if (path === "/sun") rig.configure({ time: { latitude: 52, longitude: 13 } });
      if (path === "/rules/run")
        rig.call("POST", "/rules", { id: "hello", when: { type: "boot" }, then: [{ type: "tone" }] });
      if (path === "/update" && rig.board.buttons[0]) rig.press(100);
      rig.advance(path === "/update" ? 500 : 0);
      const query = parameters
        .filter(({ example }) => example)
        .map(({ name, example }) => `${name}=${example}`);
      const body =
        path === "/update"
          ? firmwareImage()
          : json
            ? JSON.stringify(path === "/profile" ? profile : json.example)
            : "";
      const upgrade =
        path === "/ws"
          ? "Upgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n"
          : "";
      const { status, head, text } = rig.request(method, `${path}?${query.join("&")}`, body, upgrade);
      const what = `${nameOf(operation)} on ${profile}`;
      const { content } = responses[status] ?? api.components.responses.Error;
      const media = content?.[/Content-Type: ([^;\r]+)/.exec(head)?.[1]];
      assert.ok(status < 500 && (media || status === 101), `${what}: ${head}`);
      if (media?.schema) assertFits(media.schema, JSON.parse(text), what);
      if (status < 400) succeeded.add(nameOf(operation));
      if (method !== "GET") rig.advance(20_000);
    }
  }
  assert.deepEqual(
    operations.map(nameOf).filter((name) => !succeeded.has(name)),
    // Main only ever hands that over.
    ["POST /uninstall"],
  );
});
