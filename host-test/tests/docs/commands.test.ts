import assert from "node:assert/strict";
import { after, describe, test } from "node:test";
import { findProgram } from "../support/common.js";
import { PAGES, parsePage, stepsOf } from "./pages.js";
import { runPage } from "./run.js";
import { stopSims } from "./sims.js";
import { checkHost } from "./stage.js";

describe("the commands and samples work", () => {
  after(stopSims);

  for (const page of PAGES.filter((each) => stepsOf(each).length > 0))
    test(page.path, async (t) => {
      const failures = await runPage(t, page);
      assert.ok(failures.length === 0, failures.join("\n"));
    });
});

const needsCurl = { skip: !findProgram("curl") && "curl is not installed" };

test("a wrong command is named with its page and line, and a right one is not", needsCurl, async (t) => {
  const set = "mosquitto_pub -h homeassistant.local -t wattlet/wattlet-a0b1c2d3e4f5/relay/set -m";
  const lines = [
    ["curl http://kitchen.local/state -d '{\"relay\": false}' && curl kitchen.local/info  # two"],
    ["curl http://kitchen.local/states", /status 404/],
    ["curl 'kitchen.local/history?from=2099-01-01&format=csv'", /the answer is only/],
    [`${set} ON`],
    [`${set} SIDEWAYS`, /the device logged/],
    ["mosquitto_sub -t 'wattlet/+/power'"],
    ["mosquitto_sub -t 'wattlet/+/watts'", /nothing comes/],
    ["npx wattlet build --chip esp32 --without wifi", /--without/],
    ["npx wattlet flash --chip esp32 --fast", /unknown option/],
    ["npm run nothing", /no script/],
    ["make all", /neither run nor listed/],
  ];
  const sample = '<!-- try: rule -->\n\n```json\n{ "when": { "type": "dawn" } }\n```\n';
  const page = await parsePage(
    "a.md",
    `\`\`\`sh\n${lines.map(([line]) => line).join("\n")}\n\`\`\`\n\n${sample}`,
  );
  const expected = [
    ...lines.flatMap(([, cause], at) => (cause ? [[at + 2, cause]] : [])),
    [lines.length + 6, /dawn/],
  ];
  const failures = await runPage(t, page);
  assert.equal(failures.length, expected.length, failures.join("\n"));
  expected.forEach(([line, cause], at) => {
    assert.ok(failures[at].startsWith(`a.md:${line}: `), failures[at]);
    assert.match(failures[at], cause);
  });
});

test("only the reader's own hosts are mapped", () => {
  for (const host of ["kitchen.local", "192.168.1.50", "localhost", "DEVICE"]) checkHost(host);
  for (const host of ["plug.test", "kitchen.local.test", "user@localhost", ""])
    assert.throws(() => checkHost(host), /cannot be mapped/);
});
