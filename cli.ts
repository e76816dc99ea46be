/** Puts the commands together. */
import { Command } from "commander";
import { register } from "node:module";

// Before any firmware is loaded, so that in `wattlet sim` it is read-only, as on the chip.
register("./host-test/node/preload-hook.js", import.meta.url);

const { simCommand } = await import("./host-test/node/sim-command.js");
const { Refusal } = await import("./modules/core/data/errors.js");
const { VERSION } = await import("./modules/core/system/version.js");
const { buildCommand } = await import("./tools/build.js");
const { flashCommand } = await import("./tools/flash.js");
const { signCommand } = await import("./tools/sign.js");
const { installCommand } = await import("./tools/move/install.js");
const { uninstallCommand } = await import("./tools/move/uninstall.js");
const { updateCommand } = await import("./tools/update/command.js");
const { checkCommand } = await import("./tools/check/command.js");
const { profileCommand } = await import("./tools/profile.js");

const program = new Command("wattlet")
  .description("Open firmware for ESP32 plugs, energy meters and fans")
  .version(VERSION)
  .addCommand(simCommand())
  .addCommand(buildCommand())
  .addCommand(signCommand())
  .addCommand(flashCommand())
  .addCommand(installCommand())
  .addCommand(uninstallCommand())
  .addCommand(updateCommand())
  .addCommand(checkCommand())
  .addCommand(profileCommand());

// As when piped into `head`.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
  process.exit();
});

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof Refusal)) throw error;
  console.error(`wattlet: ${error.message}`);
  process.exit(1);
}
