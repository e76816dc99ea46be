/** Keeps out of a bundle the parts that an image lacks, and the platform's subjects that none of its parts needs. */
import { build, type Plugin } from "esbuild";
import { join, relative, sep } from "node:path";
import { describeLeftOut } from "../modules/firmware/left-out.js";
import { PARTS } from "../modules/parts.js";
import { COMMON_SUBJECTS } from "../modules/platform/esp32/subjects.js";
import { moduleOf, needsOf, type Named } from "./parts.js";
import { PLATFORM, PROJECT } from "./project.js";

const LIST = join(PROJECT, "modules/parts.ts");

function listOf(parts: readonly Named[]): string {
  const leftOut = PARTS.filter((part) => !parts.includes(part)).map(describeLeftOut);
  // Numbered sections have the same fields, which the image need hold only once.
  const fields = leftOut.flatMap(({ settings }) =>
    Object.values(settings).map((each) => JSON.stringify(each.fields)),
  );
  const repeated = [...new Set(fields.filter((text, index) => fields.indexOf(text) < index))];
  const summaries = repeated.reduce(
    (json, text, index) => json.replaceAll(`"fields":${text}`, `"fields":fields${index}`),
    JSON.stringify(leftOut),
  );
  return [
    ...parts.map((part, index) => `import part${index} from ${JSON.stringify(moduleOf(part))};`),
    `export const PARTS = [${parts.map((_, index) => `part${index}`).join()}];`,
    ...repeated.map((text, index) => `const fields${index} = ${text};`),
    `export const LEFT_OUT = ${summaries};`,
  ].join("\n");
}

function subjectOf(file: string): string | undefined {
  const [folder, inside] = relative(PLATFORM, file).split(sep);
  return inside && folder !== ".." ? folder : undefined;
}

/** A module with the same exports, all undefined. */
async function emptied(file: string): Promise<string> {
  const { metafile } = await build({ entryPoints: [file], format: "esm", write: false, metafile: true });
  return Object.values(metafile.outputs)
    .flatMap(({ exports }) => exports)
    .map((name, index) => `const absent${index} = undefined; export { absent${index} as ${name} };`)
    .join("\n");
}

/** The files that serve only a part which is not among these. */
function idleFiles(parts: readonly Named[]): string[] {
  return needsOf(parts)
    .flatMap(({ onlyWith = {} }) => Object.entries(onlyWith))
    .flatMap(([served, files]) => (parts.some(({ name }) => name === served) ? [] : files))
    .map((file) => join(PROJECT, "modules", file));
}

/** `used` gets the subjects that the bundle does have. */
export function leaveOut(parts: readonly Named[], used: Set<string>): Plugin {
  const needed = [...COMMON_SUBJECTS, ...needsOf(parts).flatMap(({ platform = [] }) => platform)];
  const idle = idleFiles(parts);
  return {
    name: "leave-out",
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
        if (path === LIST) return { contents: listOf(parts) };
        if (idle.includes(path)) return { contents: await emptied(path) };
        const subject = subjectOf(path);
        if (subject === undefined) return undefined;
        if (!needed.includes(subject)) return { contents: await emptied(path) };
        used.add(subject);
        return undefined;
      });
    },
  };
}
