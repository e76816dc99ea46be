/** Links one image with the ESP-IDF that the user has installed. */
import { existsSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Refusal } from "../modules/core/data/errors.js";
import type { Chip } from "../modules/platform/platform.js";
import { findOnPath } from "./programs.js";
import { PROJECT, TARGETS } from "./project.js";
import type { Recipe } from "./sdk-inputs.js";
import { mcconfig, sdkTools } from "./sdk.js";
import { sdkconfigFor } from "./sdkconfig.js";

/** Before it, the access point's DHCP server reads past the end of a packet, and unused curves stay in. */
const OLDEST_PATCH = 2;
const WANTED = `ESP-IDF v6.0.${OLDEST_PATCH}`;

export interface Linked {
  readonly image: Buffer;
  readonly bootloader: Buffer;
  /** The linker's map. */
  readonly map: string;
}

function idfVersion(): string {
  const file = join(process.env.IDF_PATH ?? "", "tools/cmake/version.cmake");
  if (!process.env.IDF_PATH || !findOnPath("idf.py") || !existsSync(file))
    throw new Refusal(
      `ESP-IDF is not set up in this shell. Install ${WANTED}, then run: . $IDF_PATH/export.sh`,
    );
  return [...readFileSync(file, "utf8").matchAll(/IDF_VERSION_(?:MAJOR|MINOR|PATCH) (\d+)/g)]
    .map(([, number]) => number)
    .join(".");
}

export function checkEspIdf(): void {
  const version = idfVersion();
  if (!version.startsWith("6.0.") || Number(version.slice(4)) < OLDEST_PATCH)
    throw new Refusal(`this is ESP-IDF v${version}. Install ${WANTED}, or a later v6.0.`);
}

/** The SDK keeps its objects when an option, the SDK or ESP-IDF changes. They would disagree with the new ones. */
export function emptyIfOutdated(work: string, madeWith: string): void {
  const stamp = join(work, "made-with.txt");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === madeWith) return;
  rmSync(work, { recursive: true, force: true });
  mkdirSync(work, { recursive: true });
  writeFileSync(stamp, madeWith);
}

export async function link(recipe: Recipe & { chip: Chip }, work: string): Promise<Linked> {
  const { chip } = recipe;
  const sdkBuilt = statSync(join(sdkTools(), "mcconfig")).mtimeMs;
  const manifest = readFileSync(join(PROJECT, recipe.manifest), "utf8");
  emptyIfOutdated(
    work,
    [sdkBuilt, process.env.IDF_PATH, idfVersion(), manifest, sdkconfigFor(recipe)].join("\n"),
  );
  const archive = join(work, "bin/esp32", `wattlet-${chip}`, "release/wattlet", `xs_${chip}.a`);
  const built = join(work, "tmp/esp32", `wattlet-${chip}`, `release/wattlet/xsProj-${chip}/build`);
  // The SDK's makefile carries on when ESP-IDF fails, and would pass off the last build as this one.
  for (const stale of ["xs_esp32.elf", "xs_esp32.bin", ".bin_timestamp"])
    rmSync(join(built, stale), { force: true });
  // It only ever adds to this archive, where the C of an older checkout would win.
  rmSync(archive, { force: true });
  await mcconfig(recipe, `esp32:${join(TARGETS, chip)}`, work);
  const read = (name: string): Buffer => {
    if (existsSync(join(built, name))) return readFileSync(join(built, name));
    throw new Refusal(`ESP-IDF did not produce ${name}; its messages are above.`);
  };
  return {
    image: read("xs_esp32.bin"),
    bootloader: read("bootloader/bootloader.bin"),
    map: String(read("xs_esp32.map")),
  };
}
