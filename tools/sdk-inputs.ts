/** Writes what the SDK builds from: the bundle, and a manifest that puts it in the place of our sources. */
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ImageKind } from "../modules/core/update/image-head.js";
import type { Chip } from "../modules/platform/platform.js";
import { bundleExtensions } from "./extensions.js";
import { Table, type FlashSize } from "./layouts.js";
import { PART_NAMES, PARTS, type Part } from "./parts.js";
import { PROJECT } from "./project.js";
import { sdkconfigFor } from "./sdkconfig.js";
import { buildWebApp } from "./web-app.js";

export interface Recipe {
  /** The manifest that builds the same from sources. This and the next two are relative to the project. */
  readonly manifest: string;
  /** The module that the manifest calls "main". */
  readonly entry: string;
  /** Folders whose TypeScript the manifest names. */
  readonly sources: readonly string[];
  readonly extensions?: readonly string[];
  readonly without?: readonly Part[];
  /** Modules that the manifest names and this image has no use for. */
  readonly unused?: readonly string[];
  /** Whose page it serves, and how it is marked. By default main's. */
  readonly image?: ImageKind;
  readonly chip?: Chip;
  readonly flash?: FlashSize;
  readonly console?: boolean;
}

export const FIRMWARE: Recipe = {
  manifest: "manifest.json",
  entry: "main.ts",
  sources: ["drivers", "modules"],
};

export const RECOVERY: Recipe = {
  ...FIRMWARE,
  entry: "recovery.ts",
  image: "recovery",
  without: PART_NAMES,
  unused: [
    ...["analog", "i2c", "pwm", "spi"].flatMap((name) => [`$(IO)/${name}/*`, `$(IO)/${name}/esp32/*`]),
    "$(MODDABLE)/examples/io/udp/ntp/ntp",
    "$(MODDABLE)/examples/io/tcp/mqttclient/mqttclient",
  ],
};

/** The SDK's own modules import the overrides, which so cannot be in the bundle. */
function bundledFiles({ entry, sources }: Recipe): string[] {
  const files = sources.flatMap((folder) =>
    readdirSync(join(PROJECT, folder), { recursive: true, encoding: "utf8" })
      .filter((name) => /(?<!\.d)\.ts$/.test(name) && !name.includes("overrides/"))
      .map((name) => join(folder, name)),
  );
  return [FIRMWARE.entry, entry, ...files].map((file) => join(PROJECT, file.replace(/\.[jt]s$/, "")));
}

function manifestFor(recipe: Recipe): string {
  const dropped = (recipe.without ?? []).flatMap((part) => PARTS[part].files ?? []);
  const modules = { "~": [...bundledFiles(recipe), ...dropped, ...(recipe.unused ?? [])], main: "./bundle" };
  return JSON.stringify({ include: [join(PROJECT, recipe.manifest)], modules }, null, 2);
}

/** Returns the manifest's path, and the variables by which our manifests find the rest. */
export async function writeSdkInputs(
  recipe: Recipe,
  output: string,
): Promise<{ manifest: string; env: Record<string, string> }> {
  const folder = join(output, "generated");
  // Only now, as it loads the TypeScript compiler, which would slow every other command.
  const { bundleFirmware } = await import("./bundle.js");
  const files = {
    "bundle.js": await bundleFirmware(recipe.entry, recipe.without),
    "extensions.js": bundleExtensions(recipe.extensions ?? []),
    "web-app.gz": buildWebApp(recipe.image),
    "manifest.json": manifestFor(recipe),
    "sdkconfig.defaults": sdkconfigFor(recipe),
    // Only for ESP-IDF's check of the size, so the one with the largest slot. The image is the same for every table.
    "partitions.csv": new Table(recipe.flash === 8 ? "twin" : "recovery", recipe.flash ?? 4).csv,
  };
  mkdirSync(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    const file = join(folder, name);
    // An unchanged file keeps its date, which spares a link.
    if (!existsSync(file) || !readFileSync(file).equals(Buffer.from(content))) writeFileSync(file, content);
  }
  return {
    manifest: join(folder, "manifest.json"),
    env: { WATTLET_WEB_APP: folder, WATTLET_EXTENSIONS: folder, WATTLET_CONFIG: folder },
  };
}
