import assert from "node:assert/strict";
import { test } from "node:test";
import { startRig } from "../support/rig.js";

const GPIO = Object.assign(Array(36).fill(0), { 0: 32, 4: 224 });
const TEMPLATE = JSON.stringify({ NAME: "Ann’s // shed", GPIO, FLAG: 0, BASE: 1 }, null, 1);
const errorOf = (rig, method, path, text) => JSON.parse(rig.request(method, path, text).text).error;

test("a template is taken as people copy it", () => {
  const rig = startRig();
  for (const text of [
    `Template ${TEMPLATE}`,
    `Backlog Template ${TEMPLATE}; Module 0`,
    `12:00:01.123 RSL: RESULT = ${TEMPLATE}\r\n`,
    `MQT: stat/plug/RESULT = ${TEMPLATE}`,
    `\`\`\`json\n${TEMPLATE}\n\`\`\`\n`,
    `// from {the} "forum"\n${TEMPLATE.replace(",", ", /* it's [this] */")} // end`,
    TEMPLATE.replaceAll("\n ", "\n\u00a0"),
    TEMPLATE.replace(/"([^"]*)"/g, "“$1”"),
    TEMPLATE.replace(/"([^"]*)"/g, "„$1“"),
    TEMPLATE.replace(/\n}$/, ",\n}"),
    Buffer.from(`\ufeffTemplate ${TEMPLATE}`, "utf16le"),
  ]) {
    assert.match(rig.request("PUT", "/profile", text).text, /"name":"Ann’s \/\/ shed"/, String(text));
    rig.advance(5000);
    assert.equal(rig.ok("GET", "/profile").relays[0].pin, 4);
  }
});

test("a paste that is cut short, doubled or broken is refused, with its line", () => {
  const rig = startRig();
  for (const [text, message] of [
    [TEMPLATE.slice(0, -5), /ends too soon/],
    [`${TEMPLATE}\n${TEMPLATE}`, /line 44.*after the end/],
    ['"limits": {}', /not valid JSON/],
    ['// mine\n{\n"name": "a"\n"id": "b"}', /line 4/],
    ['{"relays": [,]}', /not valid JSON/],
    ['{"relays": [{"pin": 1 3}]}', /not valid JSON/],
  ])
    assert.match(errorOf(rig, "PUT", "/profile", text), message);
});

test("a request that is not strict JSON is told the cause and the line", () => {
  const rig = startRig();
  for (const [text, message] of [
    ['{\n"relay": true // on\n}', /line 2.*comment/],
    ['```json\n{"relay": true}\n```', /line 1.*```/],
    ['{\n"a": "//,}",\n"relay": true,\n}', /line 3.*comma/],
    ["{“relay”: true}", /line 1.*straight/],
    ['{"a": [1e3, 2E-1, null],\n"relay": True}', /line 2.*without quotes/],
    ['{"price": NaN}', /line 1.*without quotes/],
    ["{relay: true}", /line 1.*without quotes/],
    ["{'relay': true}", /line 1.*straight/],
    ['{\n\u00a0"relay": true}', /line 2.*no-break/],
  ])
    assert.match(errorOf(rig, "POST", "/state", text), message);
  assert.equal(rig.relay.moves, 0);
});

test("a limit in bytes is explained, and an empty name gets the default", () => {
  const rig = startRig();
  const { error } = rig.call("PATCH", "/settings", { device: { name: "灯".repeat(34) } }).body;
  assert.match(error, /longer than 64 bytes.*2 to 4/);
  for (const profile of [
    { name: " ", id: "" },
    { NAME: "", GPIO },
  ]) {
    const { name, id } = startRig().ok("PUT", "/profile", profile).profile;
    assert.deepEqual([name, id !== ""], ["Custom board", true]);
  }
});

test("a certificate is taken with its line ends spelled out, as a JSON or YAML file holds it", () => {
  const ca = `-----BEGIN CERTIFICATE-----\nMI${"A".repeat(62)}\n-----END CERTIFICATE-----`;
  const pasted = JSON.stringify(ca.replaceAll("\n", "\r\n"));
  assert.equal(startRig().configure({ mqtt: { ca: pasted } }).mqtt.ca, ca);
});
