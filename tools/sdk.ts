/** Calls the Moddable SDK that the user has installed. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { delimiter, dirname, join } from "node:path";
import { Refusal } from "../modules/core/data/errors.js";
import { PROJECT } from "./project.js";
import { writeSdkInputs, type Recipe } from "./sdk-inputs.js";
import { checkLinked, installLinker } from "./xsl/linker.js";

const GUIDE = "https://github.com/Moddable-OpenSource/moddable/tree/public/documentation";

/** The folder of the SDK's built tools. */
export function sdkTools(): string {
  const sdk = process.env.MODDABLE;
  if (!sdk)
    throw new Refusal(`MODDABLE is not set. Install Moddable SDK 8.2 (${GUIDE}) and set it to that folder.`);
  const versionFile = join(sdk, "tools/VERSION");
  if (!existsSync(versionFile))
    throw new Refusal(`MODDABLE is ${sdk}, which is not a Moddable SDK. Set it to the SDK's folder.`);
  const version = readFileSync(versionFile, "utf8").trim();
  if (!version.startsWith("8.2."))
    console.error(`wattlet: this is Moddable SDK ${version}; only 8.2 has been tried.`);
  const system = process.platform === "darwin" ? "mac" : "lin";
  const tools = join(sdk, "build/bin", system, "release");
  if (!existsSync(join(tools, "mcconfig")))
    throw new Refusal(`the SDK's tools are not built. Run make in ${join(sdk, "build/makefiles", system)}.`);
  return tools;
}

/** Returns a manifest that adds the strip list to `manifest`. */
async function withStripList(manifest: string, { entry, extensions }: Recipe): Promise<string> {
  // Only now, as it loads the TypeScript compiler.
  const { stripList } = await import("./strip.js");
  const file = join(dirname(manifest), "stripped.json");
  const content = JSON.stringify({ include: [manifest], strip: stripList(entry, extensions) }, null, 2);
  // An unchanged file keeps its date, which spares a link.
  if (!existsSync(file) || readFileSync(file, "utf8") !== content) writeFileSync(file, content);
  return file;
}

/** Makes a release build, without dead bytecode. The SDK's output goes to stderr. */
export async function mcconfig(recipe: Recipe, platform: string, output: string): Promise<void> {
  // The SDK runs whichever tsc is first on the path, and needs version 6.
  const typescript = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin");
  const tools = sdkTools();
  if (/\s/.test(output + PROJECT))
    throw new Refusal("the SDK cannot build in a path with spaces. Move the project, or use --out.");
  const { manifest: inputs, env } = await writeSdkInputs(recipe, output);
  const manifest = await withStripList(inputs, recipe);
  const PATH = [installLinker(tools, output), tools, typescript, process.env.PATH].join(delimiter);
  const { status } = spawnSync("mcconfig", [manifest, "-m", "-p", platform, "-t", "build", "-o", output], {
    cwd: PROJECT,
    env: { ...process.env, ...env, PATH },
    stdio: ["ignore", 2, 2],
  });
  if (status !== 0) throw new Refusal("the build failed; the SDK's messages are above.");
  checkLinked(output);
}
