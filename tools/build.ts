import { Command } from "commander";
import { join } from "node:path";
import { Refusal } from "../modules/core/data/errors.js";
import { PARTS } from "../modules/parts.js";
import { describeBuild } from "./build-report.js";
import { checkEspIdf, link } from "./esp-idf.js";
import { EXTENSION_FLAG } from "./extensions.js";
import { chooseTable, packageImages, parseChip } from "./images.js";
import { parseFlashSize, parseLayout } from "./layouts.js";
import { writeNotices } from "./notices.js";
import { chooseParts, differences, namesOf, needsOf, type Named } from "./parts.js";
import { FIRMWARE, RECOVERY } from "./sdk-inputs.js";
import { sdkTools } from "./sdk.js";
import { signFolder } from "./sign.js";
import { readSigningKey } from "./signing.js";
import { userPath } from "./user-files.js";

interface Flags {
  chip: string;
  out: string;
  flash: string;
  layout?: string;
  console?: boolean;
  sign?: string;
  extension?: string[];
  with?: string[];
  without?: string[];
}

function checkExtensionsRun(parts: readonly Named[]): void {
  const runs = (part: Named): boolean => needsOf([part]).some(({ runsExtensions }) => runsExtensions);
  if (parts.some(runs)) return;
  const host = PARTS.find(runs);
  throw new Refusal(
    host
      ? `--extension: extensions need ${host.name}, which --without leaves out.`
      : "--extension: no part of this firmware runs extensions.",
  );
}

async function run(flags: Flags): Promise<void> {
  const chip = parseChip(flags.chip);
  const flash = parseFlashSize(flags.flash);
  const layout = flags.layout === undefined ? undefined : parseLayout(flags.layout);
  const parts = chooseParts(flags);
  if (flags.extension) checkExtensionsRun(parts);
  const out = userPath(flags.out);
  const key = flags.sign === undefined ? undefined : readSigningKey(flags.sign);
  sdkTools();
  checkEspIdf();

  const board = { chip, flash, console: flags.console };
  // A folder for each kind of image: the SDK does not notice that a module has gone.
  const work = (...names: string[]): string => join(out, "sdk", [chip, `${flash}mb`, ...names].join("-"));
  const main = await link(
    { ...FIRMWARE, ...board, extensions: flags.extension, parts },
    work(...differences(parts)),
  );
  const table = chooseTable(main.image.length, flash, parts, layout);
  const recovery =
    table.layout === "recovery" ? (await link({ ...RECOVERY, ...board }, work("recovery"))).image : undefined;
  const paths = packageImages(chip, table, { bootloader: main.bootloader, main: main.image, recovery }, out);
  for (const missing of writeNotices(out, process.env.MODDABLE!, process.env.IDF_PATH!))
    console.error(`wattlet: the licence in ${missing} was not found. Add it before you hand on an image.`);
  console.log(
    [...describeBuild(chip, table, main, recovery), "", ...paths, join(out, "index.html")].join("\n"),
  );
  if (key) console.log(["", ...signFolder(out, key, [chip])].join("\n"));
}

export function buildCommand(): Command {
  return new Command("build")
    .description("build the factory and OTA images, with the Moddable SDK and ESP-IDF that you installed")
    .requiredOption("--chip <esp32|esp32c3>", "the chip to build for")
    .option("--out <dir>", "where to put them", "build")
    .option("--without <parts...>", `leave out any of ${namesOf(PARTS, "in").join(", ")}`)
    .option(
      "--with <parts...>",
      `add parts that are out by default (${namesOf(PARTS, "out").join(", ") || "there are none"})`,
    )
    .option("--flash <4|8>", "the board's flash, in MB", "4")
    .option("--layout <twin|recovery>", "the flash layout (default: twin if the firmware fits it)")
    .option("--console", "print the log, ESP-IDF's warnings and crashes on UART 0")
    .option("--sign <key>", "sign the images with your private P-256 key, a PEM file")
    .option(...EXTENSION_FLAG)
    .action(run);
}
