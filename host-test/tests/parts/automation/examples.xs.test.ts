/** Every file in examples/, on the XS engine. */
import { transformSync } from "esbuild";
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { bundleExtensions } from "../../../../tools/extensions.js";
import { ROOT } from "../../support/common.js";
import { assertValidDiscovery } from "../../support/discovery-rules.js";
import { onXs } from "../../support/xs.js";

const EXAMPLES = join(ROOT, "examples");
const read = (path) => readFileSync(join(EXAMPLES, path), "utf8");

/** Runs on XS. Each step is [what to do, with what, ms to wait], and gives what can be seen afterwards. */
function play(startRig, { profile, rule, source }, steps) {
  const rig = startRig(profile, {}, source && new Function(`${source}; return bundle.default`)());
  const { board, lan, mains } = rig.device;
  let sent = "";
  const record = (bytes) => (sent += new TextDecoder().decode(bytes));
  if (board.spare) board.spare.onBytes = record;
  lan.onDatagram = record;
  if (rule) rig.request("POST", "/rules", rule);
  const seen = steps.map(([what, given, ms = 500]) => {
    if (what === "set") rig.request("POST", "/state", JSON.stringify(given));
    if (what === "time") rig.request("POST", "/time", JSON.stringify({ epochMs: Date.parse(given) }));
    if (what === "hear") board.spare.inject(new TextEncoder().encode(given));
    if (what === "watts") mains.load = { voltage: 230, current: given / 230, powerFactor: 1 };
    if (what === "cut") rig.device.reset("power-on");
    for (let count = 0; what === "press" && count < given; count++) [rig.press(80), rig.advance(100)].join();
    rig.advance(ms);
    for (const { topic, payload } of rig.broker.published.splice(0))
      if (topic.startsWith("home/")) sent += payload;
    return { ...rig.state(), sent: [sent, (sent = "")][0] };
  });
  return {
    seen,
    retained: [...rig.broker.retained],
    errors: rig.log.filter((line) => !line.startsWith("I ")),
  };
}

/** [what to do, with what, ms to wait, what must then be seen] */
const STEPS = {
  "washer-finished.json": [
    ["set", { relay: true }, 200_000, { sent: "" }],
    ["watts", 2000, 18_000, { sent: "" }],
    ["watts", 2, 100_000, { sent: "" }],
    ["watts", 300, 5000, { sent: "" }],
    ["watts", 2, 400_000, { sent: /^finished; 0\.01\d* kWh today$/ }],
  ],
  "standby-cut-off.json": [
    ["set", { relay: true }, 2000, {}],
    ["watts", 90, 5000, {}],
    ["watts", 8, 595_000, { relay: true }],
    ["wait", 0, 10_000, { relay: false }],
  ],
  "weekday-mornings.json": [
    ["time", "2027-01-09T06:29:00Z", 120_000, { relay: false }],
    ["time", "2027-01-11T06:29:00Z", 120_000, { relay: true }],
    ["wait", 0, 3_600_000, { relay: false }],
  ],
  "udp-command.json": [["press", 2, 500, { sent: "next track" }]],
  "uart-text-sensor.ts": [
    ["hear", "hel", 500, { uart_line: null }],
    ["hear", "lo\r\n", 500, { uart_line: "hello" }],
    ["hear", `${"x".repeat(200)}\n`, 500, { uart_line: "hello" }],
  ],
  "uart-switch.ts": [
    ["set", { projector: true }, 500, { sent: "\r*pow=on#\r", projector: null }],
    ["hear", "*POW=ON#\r", 10_000, { sent: "\r*pow=?#\r", projector: true }],
  ],
  "radio-covers.ts": [
    ["set", { code_gap: 900, kitchen: 50, study: "open" }, 800, { sent: "kitchen open\n" }],
    ["wait", 0, 200, { sent: "study open\n" }],
    ["wait", 0, 13_000, { sent: "kitchen stop\n", kitchen: { position: 50, operation: "idle" } }],
    ["cut", 0, 1500, { code_gap: 900, kitchen: { position: 50, operation: "idle" } }],
  ],
  "number-from-text.ts": [
    ["set", { typed: "-2,5" }, 0, { typed: "-2,5", typed_number: -2.5 }],
    ["set", { typed: "two" }, 0, { typed_number: null }],
  ],
  "heat-pump.ts": [
    [
      "set",
      { climate: { mode: "COOL", target: 22.4 } },
      500,
      { sent: "mode=cool\ntarget=22.5\n", climate: /"mode":"off"/ },
    ],
    [
      "hear",
      "mode=cool\npreset=eco\ncurrent=25.5\n",
      3000,
      { climate: /"mode":"cool".*"current":25.5.*"preset":"eco"/ },
    ],
    [
      "cut",
      0,
      1500,
      { climate: /"mode":"cool".*"current":null.*"fanMode":"auto","swingMode":"off","preset":"eco"/ },
    ],
  ],
};

function exampleOf(folder, file) {
  if (folder === "rules") return { rule: read(join(folder, file)) };
  const bundle = bundleExtensions([join(EXAMPLES, folder, file)]);
  return {
    profile: JSON.parse(read("uart-board.json")),
    source: transformSync(bundle, { format: "iife", globalName: "bundle" }).code,
  };
}

for (const folder of ["rules", "extensions"])
  for (const file of readdirSync(join(EXAMPLES, folder)))
    test(`on XS: ${folder}/${file}`, async (t) => {
      const steps = STEPS[file];
      const { seen, retained, errors } = await onXs(
        t,
        play,
        exampleOf(folder, file),
        steps.map((step) => step.slice(0, 3)),
      );
      assert.deepEqual(errors, []);
      steps.forEach(([, , , expected], index) => {
        for (const [key, wanted] of Object.entries(expected)) {
          const [actual, where] = [
            seen[index][key],
            `step ${index + 1}, ${key}: ${JSON.stringify(seen[index][key])}`,
          ];
          if (wanted instanceof RegExp)
            assert.match(key === "sent" ? actual : JSON.stringify(actual), wanted, where);
          else assert.deepEqual(actual, wanted, where);
        }
      });
      const [topic, config] = retained.find(([name]) => name.endsWith("/config"));
      assertValidDiscovery(topic, JSON.parse(config));
    });
