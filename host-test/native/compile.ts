/** Builds firmware C, under AddressSanitizer, into a program with the XS engine whose source @agoric/xsnap carries. */
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";

const ROOT = join(import.meta.dirname, "../..");
const XS = join(ROOT, "node_modules/@agoric/xsnap/moddable/xs");
const HOST = join(import.meta.dirname, "host");
const CACHE = join(ROOT, "node_modules/.cache/wattlet-native");

const SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
const WARNINGS = ["-Wall", "-Werror"];

export interface Library {
  /** The Debian package. */
  package: string;
  /** One of its headers, by which it is found. */
  header: string;
  /** For the compiler and the linker, such as `-llwip`. */
  flags: readonly string[];
}

export interface Program {
  /** C files, from the project's root. */
  sources: readonly string[];
  /** Folders of headers that stand in for ESP-IDF's, from the project's root. */
  includes?: readonly string[];
  defines?: Readonly<Record<string, string | number>>;
  libraries: readonly Library[];
  /** Changes the text of a source, to plant a fault. */
  edit?: (source: string, text: string) => string;
}

/** Why the program cannot be built here, as a test's `skip`. In CI nothing is skipped. */
export function missingFor({ libraries }: Program): string | false {
  if (process.env.CI === "true") return false;
  if (process.platform !== "linux") return "the C tests need Linux";
  const absent = libraries.find(({ header }) => !existsSync(join("/usr/include", header)));
  if (absent) return `${absent.package} is not installed`;
  const { stdout } = spawnSync("cc", ["-print-file-name=libasan.so"], { encoding: "utf8" });
  return !stdout?.startsWith("/") && "no C compiler with AddressSanitizer is installed";
}

/** A file that is named after all it is made from. Tests that run side by side may both make it. */
export function cached(name: string, inputs: readonly string[], make: (path: string) => void): string {
  const path = join(CACHE, createHash("sha256").update(inputs.join("\0")).digest("hex").slice(0, 16), name);
  if (existsSync(path)) return path;
  mkdirSync(dirname(path), { recursive: true });
  make(`${path}.${process.pid}`);
  renameSync(`${path}.${process.pid}`, path);
  return path;
}

function cc(parameters: readonly string[], input?: string): string {
  return execFileSync("cc", parameters, { cwd: ROOT, input, encoding: "utf8", maxBuffer: 2 ** 26 });
}

function cFilesIn(folder: string): string[] {
  return readdirSync(folder).flatMap((file) => (file.endsWith(".c") ? [join(folder, file)] : []));
}

/** Neither optimized nor instrumented, so that it takes seconds. */
function compileXs(): string {
  const flags = ["-w", "-DmxParse=1", "-DmxRun=1", "-DmxStress=1", "-DmxBoundsCheck=1"];
  const includes = [`-I${XS}/includes`, `-I${XS}/platforms`];
  const sources = cFilesIn(join(XS, "sources")).filter((file) => !file.endsWith("xsSnapshot.c"));
  const inputs = [...flags, ...sources.map((file) => readFileSync(file, "utf8"))];
  return cached("xs.o", inputs, (path) => cc([...flags, ...includes, "-r", ...sources, "-o", path]));
}

/** In the place of xsid's header, which numbers the property names that the C uses. */
function writeIds(texts: readonly string[]): string {
  const names = new Set(texts.join().match(/(?<=\bxsID_)\w+/g));
  const header = [...names].map((name) => `#define xsID_${name} xsID("${name}")\n`).join("");
  return dirname(cached("mc.xs.h", [header], (path) => writeFileSync(path, header)));
}

/** Returns the program's path. */
export function compile({ sources, includes = [], defines = {}, libraries, edit }: Program): string {
  const files = [...cFilesIn(HOST), ...sources].map((source) => {
    const text = readFileSync(source.startsWith("/") ? source : join(ROOT, source), "utf8");
    return { source, text: edit?.(source, text) ?? text };
  });
  const libraryFlags = libraries.flatMap(({ flags }) => flags);
  const flags = [
    ...[...includes, HOST, writeIds(files.map(({ text }) => text))].map((folder) => `-I${folder}`),
    ...["-include", "stddef.h", "-isystem", join(XS, "includes"), ...libraryFlags],
    ...Object.entries(defines).map(([name, value]) => `-D${name}=${value}`),
  ];
  const objects = files.map(({ source, text }) => {
    const named = `#line 1 "${source}"\n${text}`;
    const whole = cc([...flags, ...SANITIZE, `-I${dirname(source)}`, "-E", "-xc", "-"], named);
    const options = [...SANITIZE, ...WARNINGS, "-g", "-c", "-xcpp-output", "-"];
    return cached(`${basename(source)}.o`, [whole, ...options], (path) =>
      cc([...options, "-o", path], whole),
    );
  });
  // At a fixed address, as GCC 12's sanitizer can crash at start where the kernel randomizes 32 bits of it.
  const link = [...SANITIZE, "-no-pie", "-rdynamic", ...objects, compileXs(), ...libraryFlags, "-lm"];
  return cached("program", link, (path) => cc([...link, "-o", path]));
}
