/** Builds the browser app in `web/` into the one page that the device serves. */
import { buildSync } from "esbuild";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { ImageKind } from "../modules/core/update/image-head.js";
import { PARTS } from "../modules/parts.js";
import { DEFAULT_PARTS, type Named } from "./parts.js";

const MAX_WEB_APP_BYTES = 68 * 1024;

const WEB = join(import.meta.dirname, "../web");
const ENTRIES: Readonly<Record<ImageKind, { style: string; script: string }>> = {
  main: { style: "styles/index.css", script: "main.tsx" },
  recovery: { style: "recovery/index.css", script: "recovery/main.tsx" },
};
const GZIP_OS_OFFSET = 9;
const GZIP_OS_UNKNOWN = 255;

/** `WITH_ALARM_RECORDS` says whether the image has the part `alarm-records`. */
function flagsFor(parts: readonly Named[]): Record<string, string> {
  return Object.fromEntries(
    PARTS.map(({ name }) => [
      `WITH_${name.toUpperCase().replaceAll("-", "_")}`,
      `${parts.some((part) => part.name === name)}`,
    ]),
  );
}

/** esbuild escapes `</script` and `</style`, so its output is safe to inline. */
function bundle(entry: string, define?: Record<string, string>): string {
  const { outputFiles } = buildSync({
    absWorkingDir: WEB,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    define,
    // Calls of `h` are smaller than what web/tsconfig.json asks for, which is for the type check.
    tsconfigRaw: "{}",
    jsxFactory: "h",
    jsxFragment: "Fragment",
    inject: ["jsx.ts"],
    write: false,
    charset: "utf8",
    legalComments: "none",
    target: ["es2022", "safari15", "chrome100", "firefox100"],
  });
  return outputFiles[0]!.text.trim();
}

/** One gzipped HTML page that loads nothing else. The same sources give the same bytes. */
export function buildWebApp(image: ImageKind = "main", parts: readonly Named[] = DEFAULT_PARTS): Uint8Array {
  const { style, script } = ENTRIES[image];
  const icon = readFileSync(join(WEB, "touch-icon.png"), "base64");
  const pieces: Record<string, string> = {
    touchIcon: image === "main" ? `<link rel="apple-touch-icon" href="data:image/png;base64,${icon}">` : "",
    style: `<style>${bundle(style)}</style>`,
    script: `<script>${bundle(script, flagsFor(parts))}</script>`,
  };
  const page = readFileSync(join(WEB, "index.html"), "utf8")
    .replace(/\s*\n\s*/g, " ")
    .replace(/<!-- (\w+) -->/g, (comment, name: string) => pieces[name] ?? comment);
  const gzipped = gzipSync(page, { level: 9 });
  gzipped[GZIP_OS_OFFSET] = GZIP_OS_UNKNOWN;
  if (gzipped.length > MAX_WEB_APP_BYTES)
    throw new Error(`web app: ${gzipped.length} bytes gzipped, over the limit of ${MAX_WEB_APP_BYTES}`);
  return new Uint8Array(gzipped);
}
