import { Command } from "commander";
import { Refusal } from "../modules/core/data/errors.js";
import { VERSION } from "../modules/core/system/version.js";
import { buildCommand } from "./build.js";
import { flashCommand } from "./flash.js";
import { profileCommand } from "./profile.js";
import { simCommand } from "./sim.js";

const program = new Command("wattlet")
  .description("Open firmware for ESP32 plugs, energy meters and fans")
  .version(VERSION)
  .addCommand(simCommand())
  .addCommand(buildCommand())
  .addCommand(flashCommand())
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
