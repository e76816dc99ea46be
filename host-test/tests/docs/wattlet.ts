/** The docs' `npx wattlet` lines. They run in this process, so that their waiting moves the virtual clock. */
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { mock } from "node:test";
import { check } from "../../../tools/check/command.js";
import { parseChip } from "../../../tools/images.js";
import { parseFlashSize, parseLayout } from "../../../tools/layouts.js";
import { chooseParts } from "../../../tools/parts.js";
import { parseHost } from "../../../tools/remote/address.js";
import { update } from "../../../tools/update/command.js";
import { readProfile } from "../../../tools/user-files.js";
import { PEER_NAMES } from "../../board/peers/machine.js";
import { ownedPlug } from "../commands/moving.js";
import { operatorOf } from "../commands/support.js";
import { commandNamed, parseOnly } from "./cli.js";
import { startSim } from "./sims.js";
import { checkFileName, checkHost, profileFor } from "./stage.js";

/** Runs the command's own action, and returns what it printed. */
async function printed(name, words) {
  const [log, error] = ["log", "error"].map((method) => mock.method(console, method, () => {}));
  try {
    await commandNamed(name).parseAsync(words, { from: "user" });
  } finally {
    for (const each of [log, error]) each.mock.restore();
  }
  return log.mock.calls.map((call) => call.arguments.join(" ")).join("\n");
}

async function profile(stage, { words, output }) {
  const text = await printed("profile", words);
  assert.notEqual(text, "", "it printed nothing");
  if (!output) return;
  checkFileName(output);
  writeFileSync(output, text);
  readProfile(output);
}

async function sign(stage, { words }) {
  words.forEach(checkFileName);
  stage.updateKey = (await printed("sign", words)).split("update.key:\n")[1];
  assert.ok(stage.updateKey, "it printed no public key");
}

/** All that the real one does before it needs the SDK. The folder has virtual images already. */
async function build(stage, { words }) {
  const { flags } = parseOnly("build", words);
  parseChip(flags.chip);
  parseFlashSize(flags.flash);
  if (flags.layout) parseLayout(flags.layout);
  chooseParts(flags);
  for (const file of flags.extension ?? []) assert.ok(existsSync(file), `there is no ${file}`);
  if (flags.sign) await sign(stage, { words: ["--key", flags.sign] });
}

function flash(stage, { words }) {
  parseChip(parseOnly("flash", words).flags.chip);
}

async function deviceNamed(stage, host, { password }, step) {
  checkHost(parseHost(host).name);
  return stage.device({ profile: profileFor(step), password, host });
}

async function updateAll(stage, { words }, step) {
  const { operands, flags } = parseOnly("update", words);
  const devices = [];
  for (const host of operands[0]) devices.push(await deviceNamed(stage, host, flags, step));
  const rigs = devices.map(({ rig }) => rig);
  const onSay = (line) => /^Press the button/.test(line) && rigs.forEach((rig) => rig.press(100));
  const operator = operatorOf(rigs, { onSay });
  await update(
    operator,
    devices.map(({ address }) => address),
    flags,
  );
  assert.match(operator.text, /confirmed/);
}

async function checkOne(stage, { words }, step) {
  const { operands, flags } = parseOnly("check", words);
  if (flags.report) checkFileName(flags.report);
  const { rig, address } = await deviceNamed(stage, operands[0], flags, step);
  const operator = operatorOf(rig, { answers: ["yes", "yes"] });
  await check(operator, address, flags);
  assert.match(operator.text, /The report is in/);
}

/** A plug with its former firmware, and the flags with every port replaced by that plug's. */
async function plugFor(stage, host, flags, step) {
  checkHost(parseHost(host).name);
  if (flags.backups) checkFileName(flags.backups);
  const firmware = PEER_NAMES.includes(step.on) ? step.on : "tasmota";
  const board = flags.profile ?? profileFor(firmware === step.on ? { text: step.text } : step);
  const isFile = existsSync(board);
  const plug = await ownedPlug(
    stage.t,
    { firmware, password: flags.password },
    isFile ? readProfile(board) : board,
  );
  const ports = { otaPort: plug.otaPort, apiPort: plug.apiPort, webPort: parseHost(plug.host).port };
  const replaced = Object.entries(ports).filter(([key]) => key in flags);
  return { plug, firmware, flags: { ...flags, ...Object.fromEntries(replaced) } };
}

async function install(stage, { words }, step) {
  const given = parseOnly("install", words);
  const { plug, flags } = await plugFor(stage, given.operands[0], given.flags, step);
  assert.match(await plug.install(flags), flags.dryRun ? /This was a dry run/ : /Done\. Wattlet runs at/);
}

async function uninstall(stage, { words }, step) {
  const given = parseOnly("uninstall", words);
  const [host, files] = given.operands;
  const { plug, flags } = await plugFor(stage, host, given.flags, step);
  await plug.install();
  const said = await plug.uninstall({ ...flags, image: [...files, ...(flags.image ?? [])] });
  assert.match(said, flags.dryRun ? /dry run/ : /Done/);
}

const RUNNERS = {
  build,
  check: checkOne,
  flash,
  install,
  profile,
  sign,
  sim: startSim,
  uninstall,
  update: updateAll,
};

export async function wattlet(stage, { words: [name, ...words], output }, step) {
  // Throws for one that does not exist.
  commandNamed(name);
  const before = process.cwd();
  process.chdir(stage.folder);
  try {
    await RUNNERS[name](stage, { words, output }, step);
  } finally {
    process.chdir(before);
  }
}
