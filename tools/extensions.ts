/** Turns the user's extension files into one module. */
import { type BuildFailure, buildSync } from "esbuild";
import { messageOf, Refusal } from "../modules/core/data/errors.js";
import type { OwnCode } from "../modules/firmware/device.js";
import { readUserFile, userPath } from "./user-files.js";

export const EXTENSION_FLAG = [
  "--extension <file...>",
  "TypeScript extensions to run on the device",
] as const;

/** Its default export is the list of extensions. */
export function bundleExtensions(files: readonly string[]): string {
  files.forEach(readUserFile);
  const imports = files.map((file, index) => `import e${index} from ${JSON.stringify(userPath(file))};`);
  const list = files.map((_, index) => `e${index}`);
  // The linker keeps BigInt only if a module names it, which one that calls getBigUint64 need not.
  const kept = files.length > 0 ? "export const kept = BigInt;" : "";
  const contents = `${imports.join("")} ${kept} export default Object.freeze([${list.join()}]);`;
  try {
    return buildSync({
      stdin: { contents, resolveDir: "/" },
      bundle: true,
      write: false,
      format: "esm",
      platform: "neutral",
      target: "es2022",
      logLevel: "silent",
    }).outputFiles[0]!.text;
  } catch (error) {
    const { text, location } = (error as BuildFailure).errors[0]!;
    const place = location && location.file !== "<stdin>" ? `${location.file}:${location.line}: ` : "";
    throw new Refusal(`--extension: ${place}${text}`);
  }
}

export async function loadExtensions(files: readonly string[]): Promise<readonly OwnCode[]> {
  if (files.length === 0) return [];
  const url = `data:text/javascript,${encodeURIComponent(bundleExtensions(files))}`;
  const module = (await import(url).catch((error: unknown) => {
    throw new Refusal(`--extension: ${messageOf(error)}`);
  })) as { default: readonly OwnCode[] };
  const wrong = files.find((_, index) => typeof module.default[index] !== "function");
  if (wrong) throw new Refusal(`--extension: the default export of ${wrong} must be a function`);
  return module.default;
}
