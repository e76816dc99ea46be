/** The real commands of `wattlet`, made anew for each use. */
import { buildCommand } from "../../../tools/build.js";
import { checkCommand } from "../../../tools/check/command.js";
import { flashCommand } from "../../../tools/flash.js";
import { installCommand } from "../../../tools/move/install.js";
import { uninstallCommand } from "../../../tools/move/uninstall.js";
import { profileCommand } from "../../../tools/profile.js";
import { signCommand } from "../../../tools/sign.js";
import { updateCommand } from "../../../tools/update/command.js";
import { simCommand } from "../../node/sim-command.js";

export const COMMANDS = {
  build: buildCommand,
  check: checkCommand,
  flash: flashCommand,
  install: installCommand,
  profile: profileCommand,
  sign: signCommand,
  sim: simCommand,
  uninstall: uninstallCommand,
  update: updateCommand,
};

/** It throws where the real one would print its usage and exit. */
export function commandNamed(name) {
  if (!Object.hasOwn(COMMANDS, name)) throw new Error(`wattlet has no command ${name}`);
  const command = COMMANDS[name]();
  for (const each of [command, ...command.commands]) each.exitOverride().configureOutput({ writeErr() {} });
  return command;
}

/** The arguments and the flags, as the command's own action would get them. */
export function parseOnly(name, words) {
  const command = commandNamed(name).action(() => {});
  command.parse(words, { from: "user" });
  return { operands: command.processedArgs, flags: command.opts() };
}
