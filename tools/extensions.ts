/** Turns the user's extension files into one module. */
import { type BuildFailure, buildSync } from "esbuild";
import { existsSync, readFileSync } from "node:fs";
import { messageOf, Refusal } from "../modules/core/data/errors.js";
import type { OwnCode } from "../modules/firmware/device.js";
import { readUserFile, userPath } from "./user-files.js";
import { encodingOf } from "./user-text.js";

export const EXTENSION_FLAG = [
  "--extension <file...>",
  "TypeScript extensions to run on the device",
] as const;

function notUtf8(file: string): Refusal {
  return new Refusal(`--extension: ${file} is not UTF-8 text; save it as UTF-8`);
}

/** `inputs` are the files that went into it. */
function bundle(contents: string): { code: string; inputs: string[] } {
  try {
    const { outputFiles, metafile } = buildSync({
      stdin: { contents, resolveDir: "/" },
      bundle: true,
      write: false,
      metafile: true,
      loader: { ".TS": "ts", ".JS": "js" },
      format: "esm",
      platform: "neutral",
      target: "es2022",
      logLevel: "silent",
    });
    return { code: outputFiles[0]!.text, inputs: Object.keys(metafile.inputs).filter(existsSync) };
  } catch (error) {
    const { text, location } = (error as BuildFailure).errors[0]!;
    if (!location || location.file === "<stdin>") throw new Refusal(`--extension: ${text}`);
    if (encodingOf(readFileSync(location.file))?.startsWith("utf-16")) throw notUtf8(location.file);
    throw new Refusal(`--extension: ${location.file}:${location.line}: ${text}`);
  }
}

/** Its default export is the list of extensions. */
export function bundleExtensions(files: readonly string[]): string {
  files.forEach(readUserFile);
  const imports = files.map((file, index) => `import e${index} from ${JSON.stringify(userPath(file))};`);
  const list = files.map((_, index) => `e${index}`);
  // The linker keeps BigInt only if a module names it, which one that calls getBigUint64 need not.
  const kept = files.length > 0 ? "export const kept = BigInt;" : "";
  const contents = `${imports.join("")} ${kept} export default Object.freeze([${list.join()}]);`;
  const { code, inputs } = bundle(contents);
  // A code page does no harm in a comment.
  const garbled = /\\uFFFD/i.test(code) && inputs.find((path) => encodingOf(readFileSync(path)) !== "utf-8");
  if (garbled) throw notUtf8(garbled);
  return code;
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
