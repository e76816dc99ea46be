/** Runs a page's commands, and sends its samples. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { findProgram, ROOT } from "../support/common.js";
import { NOT_RUN } from "./not-run.js";
import { stepsOf } from "./pages.js";
import { curl, mosquittoPub, mosquittoSub, runProgram, sendSample } from "./requests.js";
import { splitCommands } from "./shell.js";
import { checkFileName, Stage } from "./stage.js";
import { wattlet } from "./wattlet.js";

const { scripts } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const TEST_FILES = readdirSync(join(ROOT, "host-test/tests"), { recursive: true }).filter((file) =>
  file.endsWith(".test.ts"),
);

/** Scripts other than `start` are only looked for. */
function npm(stage, { words: [verb, ...rest] }, step) {
  const words = rest.filter((word) => word !== "--");
  assert.ok(
    !rest.some((word) => word.startsWith("--")) || rest.includes("--"),
    "npm keeps flags that follow no --",
  );
  if (verb === "start") return wattlet(stage, { words: ["sim", ...words] }, step);
  if (verb === "run") return assert.ok(Object.hasOwn(scripts, words[0]), `there is no script ${words[0]}`);
  assert.equal(verb, "test", "it is neither run nor listed in not-run.ts");
  for (const part of words)
    assert.ok(
      TEST_FILES.some((file) => file.includes(part)),
      `no test file matches ${part}`,
    );
}

function npx(stage, { words: [program, ...words], output }, step) {
  assert.equal(program, "wattlet", "it is neither run nor listed in not-run.ts");
  return wattlet(stage, { words, output }, step);
}

function openssl(stage, { words }) {
  assert.match(words[0], /^(ec|ecparam|genpkey|pkey|rand)$/, "only what makes or reads a key is run");
  words.forEach(checkFileName);
  return runProgram("openssl", words, stage.folder);
}

const RUNNERS = { curl, mosquitto_pub: mosquittoPub, mosquitto_sub: mosquittoSub, npm, npx, openssl };

async function runCommand(stage, { words: [program, ...words], output, isForm }, step) {
  const line = [program, ...words].join(" ");
  // names.test.ts checks the flags of a form.
  if (isForm && /^(npm|npx wattlet) /.test(line)) return;
  if (Object.keys(NOT_RUN).some((start) => line.startsWith(start))) return;
  assert.notEqual(program, "wattlet", "a checkout has wattlet only as npx wattlet");
  assert.ok(
    Object.hasOwn(RUNNERS, program),
    "it is neither run nor listed in not-run.ts; fence other text as text",
  );
  if (["curl", "openssl"].includes(program) && !findProgram(program))
    return stage.t.skip(`${program} is not installed`);
  await RUNNERS[program](stage, { words, output }, step);
}

/** Returns a line for each that failed. */
export async function runPage(t, page) {
  const stage = new Stage(t);
  const failures = [];
  for (const step of stepsOf(page))
    try {
      if (step.what) await sendSample(stage, step);
      else for (const command of splitCommands(step.text)) await runCommand(stage, command, step);
    } catch ({ message }) {
      failures.push(`${page.path}:${step.line}: ${step.what || step.text}: ${message}`);
    }
  return failures;
}
