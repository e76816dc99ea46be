import { Command } from "commander";
import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { Refusal } from "../modules/core/errors.js";
import { EXTENSION_FLAG } from "./extensions.js";
import { checkSize, packageImages, parseChip, parseFlashSize } from "./images.js";
import { PART_NAMES, parseParts } from "./parts.js";
import { findOnPath } from "./programs.js";
import { TARGETS } from "./project.js";
import { FIRMWARE } from "./sdk-inputs.js";
import { mcconfig, sdkTools } from "./sdk.js";
import { userPath } from "./user-files.js";

interface Flags {
  chip: string;
  out: string;
  flash: string;
  extension?: string[];
  without?: string[];
}

async function run(flags: Flags): Promise<void> {
  const chip = parseChip(flags.chip);
  const flash = parseFlashSize(flags.flash);
  const without = parseParts(flags.without ?? []);
  if (flags.extension && without.includes("automation"))
    throw new Refusal("--extension: extensions need automation, which --without leaves out.");
  const out = userPath(flags.out);
  sdkTools();
  if (!process.env.IDF_PATH || !findOnPath("idf.py"))
    throw new Refusal(
      "ESP-IDF is not set up in this shell. Install ESP-IDF v6.0, then run: . $IDF_PATH/export.sh",
    );
  // A folder for each kind of image: the SDK does not notice that a module or an option has gone.
  const work = join(out, "sdk", [`${flash}mb`, ...without].join("-"));
  const built = join(work, "bin/esp32", `wattlet-${chip}`, "release/wattlet");
  // The SDK's makefile carries on when ESP-IDF fails, and would pass off the last build as this one.
  const linked = join(work, "tmp/esp32", `wattlet-${chip}`, `release/wattlet/xsProj-${chip}/build`);
  for (const stale of [
    join(built, "xs_esp32.bin"),
    // It only ever adds to this archive, where the C of an older checkout would win.
    join(built, `xs_${chip}.a`),
    join(linked, "xs_esp32.elf"),
    join(linked, "xs_esp32.bin"),
    join(linked, ".bin_timestamp"),
  ])
    rmSync(stale, { force: true });
  const recipe = { ...FIRMWARE, extensions: flags.extension, without, flash };
  try {
    await mcconfig(recipe, `esp32:${join(TARGETS, chip)}`, work);
    for (const path of packageImages(chip, built, out, flash, without)) console.log(path);
  } catch (error) {
    // ESP-IDF writes the image, and then fails on its size with advice that does not fit here.
    const image = statSync(join(linked, "xs_esp32.bin"), { throwIfNoEntry: false });
    if (image) checkSize(image.size, flash, without);
    throw error;
  }
}

export function buildCommand(): Command {
  return new Command("build")
    .description("build the factory and OTA images, with the Moddable SDK and ESP-IDF that you installed")
    .requiredOption("--chip <esp32|esp32c3>", "the chip to build for")
    .option("--out <dir>", "where to put them", "build")
    .option("--without <parts...>", `leave out any of ${PART_NAMES.join(", ")}`)
    .option("--flash <4|8>", "the board's flash, in MB", "4")
    .option(...EXTENSION_FLAG)
    .action(run);
}
