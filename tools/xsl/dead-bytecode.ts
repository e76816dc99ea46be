/**
 * Removes from xsl's mc.xs.c the bytecode that ran while preloading and never runs again. Of a preloaded module, only
 * the function bodies that slots point to are kept. Branches are relative, so a body moves as it is.
 */
import { Refusal } from "../../modules/core/data/errors.js";

/** XS's instructions in the order of their numbers, without `XS_CODE_`. */
export type Instructions = readonly string[];

interface Span {
  readonly start: number;
  end: number;
}

const C_STRING = String.raw`(?:"(?:[^"\\\n]|\\.)*")+`;

// The four ways in which xsl writes of a module's bytecode.
const DECLARATION = /^static const txU1 gxCode(\d+)\[\d+\];\n/gm;
const DEFINITION = /^static const txU1 gxCode(\d+)\[(\d+)\] = \{\n([^}]*)\};\n/gm;
const RECORD = new RegExp(String.raw`\(txS1\*\)gxCode(\d+), (\d+)(, NULL, 0, (${C_STRING}), \{)`, "g");
const POINTER = /(XS_CODE_X_KIND\}, \.value = \{ \.code = \{ \(txByte\*\)\(&gxCode)(\d+)\[(\d+)\]\),/g;

const MODULE_SLOT = /^\/\* \d+ \*\/[^"\n]*\.kind = XS_MODULE_KIND\b(.*)/gm;
const MODULE_KEY = /^\}, \.value = \{ \.module = \{ [^,]+, (\d+) \} \}/;
const KEY_TABLE = /^static const txSlot\* const gxKeys\[mxKeysCount\][^=\n]*= \{\n([^}]*)\};/m;
const KEY_SLOT = new RegExp(
  String.raw`^/\* 0*(\d+) \*/[^"\n]*XS_KEY_X_KIND\}, \.value = \{ \.key = \{ (${C_STRING}),`,
  "gm",
);

function unknown(what: string): never {
  throw new Refusal(`the SDK's linker wrote output that is not known here: ${what}. Use Moddable SDK 8.2.`);
}

/** From the SDK's xsCommon.h. */
export function parseInstructions(header: string): Instructions {
  const bare = header.replace(/\/\/.*/g, "");
  const names = /\bXS_NO_CODE = 0,((?:\s*XS_CODE_\w+,)+)\s*XS_CODE_COUNT\b/.exec(bare)?.[1];
  if (!names) unknown("xsCommon.h has no plain list of instructions");
  return ["NO_CODE", ...Array.from(names.matchAll(/XS_CODE_(\w+)/g), ([, name]) => name!)];
}

/** By the module's number. */
function readBytecode(source: string): Map<string, Buffer> {
  const modules = new Map<string, Buffer>();
  for (const [, module, length, list] of source.matchAll(DEFINITION)) {
    const bytes = list!.split(",").map((byte) => byte.trim());
    if (bytes.length !== Number(length) || !bytes.every((byte) => /^0x[\da-f]{2}$/.test(byte)))
      unknown(`gxCode${module} is not a list of ${length} bytes`);
    modules.set(module!, Buffer.from(bytes.map(Number)));
  }
  if (modules.size === 0) unknown("it has no bytecode");
  return modules;
}

/** A use that is not rewritten would point at other code. */
function checkMentions(source: string): void {
  const forms = [DECLARATION, DEFINITION, RECORD, POINTER, new RegExp(C_STRING, "g")];
  const stray = /.*gxCode.*/.exec(forms.reduce((rest, form) => rest.replace(form, ""), source));
  if (stray) unknown(`bytecode is used in "${stray[0].trim()}"`);
}

/** The paths, as C strings, of the modules that have a slot. Any other is evaluated at run time. */
function preloadedPaths(source: string): Set<string> {
  const keys = KEY_TABLE.exec(source)?.[1]!.split(",") ?? unknown("it has no table of keys");
  const names = new Map(Array.from(source.matchAll(KEY_SLOT), ([, slot, name]) => [slot!, name!]));
  const paths = new Set<string>();
  for (const [, value] of source.matchAll(MODULE_SLOT)) {
    const key = Number(MODULE_KEY.exec(value!)?.[1] ?? unknown("a module's slot has no key"));
    // The prototype of modules has no name.
    if (key === 0) continue;
    const slot = /&gxHeap\[(\d+)\]/.exec(keys[key] ?? "")?.[1] ?? "";
    paths.add(names.get(slot) ?? unknown(`the module with the key ${key} has no name`));
  }
  return paths;
}

/** The instruction before a body gives its length. Should its bytes read in two ways, the longer holds both. */
function endOfBody(code: Buffer, start: number, instructions: Instructions): number | undefined {
  const nameAt = (offset: number): string => instructions[code[offset] ?? 0] ?? "";
  const ends = [1, 2, 4]
    .filter(
      (width) => nameAt(start).startsWith("BEGIN_") && nameAt(start - width - 1) === `CODE_ARCHIVE_${width}`,
    )
    .map((width) => start + code.readIntLE(start - width, width))
    .filter((end) => end > start && /^END(_|$)/.test(nameAt(end - 1)));
  return ends.length > 0 ? Math.max(...ends) : undefined;
}

/** In order. A body inside another is part of its span. */
function liveSpans(module: string, code: Buffer, starts: number[], instructions: Instructions): Span[] {
  const spans: Span[] = [];
  for (const start of starts.sort((first, second) => first - second)) {
    const end =
      endOfBody(code, start, instructions) ?? unknown(`no function is at gxCode${module}[${start}]`);
    const last = spans.at(-1);
    if (last && start < last.end) last.end = Math.max(last.end, end);
    else spans.push({ start, end });
  }
  return spans;
}

function movedOffset(spans: readonly Span[], offset: number): number {
  return spans.reduce((kept, { start, end }) => kept + Math.max(0, Math.min(end, offset) - start), 0);
}

function definition(module: string, code: Buffer): string {
  const rows = code.toString("hex").match(/.{1,32}/g)!;
  const list = rows.map((row) => `\t${row.replace(/../g, "0x$&,")}\n`).join("");
  return `static const txU1 gxCode${module}[${code.length}] = {\n${list}};\n`;
}

export function removeDeadBytecode(source: string, instructions: Instructions): string {
  const modules = readBytecode(source);
  checkMentions(source);
  const preloaded = preloadedPaths(source);
  const pointers = [...source.matchAll(POINTER)];
  const trimmed = new Map<string, { spans: Span[]; code: Buffer }>();
  for (const [, module, length, , path] of source.matchAll(RECORD)) {
    const code = modules.get(module!);
    if (code?.length !== Number(length)) unknown(`the record of ${path} does not match its bytecode`);
    if (!preloaded.has(path!)) continue;
    const starts = pointers.filter((pointer) => pointer[2] === module).map((pointer) => Number(pointer[3]));
    const spans = liveSpans(module!, code, starts, instructions);
    trimmed.set(module!, {
      spans,
      code: Buffer.concat(spans.map(({ start, end }) => code.subarray(start, end))),
    });
  }
  if (trimmed.size === 0) unknown("it has no preloaded module");
  const stray = pointers.find((pointer) => !trimmed.has(pointer[2]!));
  if (stray) unknown(`a slot points into gxCode${stray[2]}, which is no preloaded module`);

  return (
    source
      // A definition comes before its first use, so it needs no declaration.
      .replace(DECLARATION, (text, module: string) => (trimmed.has(module) ? "" : text))
      .replace(DEFINITION, (text, module: string) => {
        const code = trimmed.get(module)?.code;
        if (!code) return text;
        return code.length > 0 ? definition(module, code) : "";
      })
      // As xsl writes the record of a module that the manifest preloads.
      .replace(RECORD, (text, module: string, _length, rest: string) =>
        trimmed.has(module) ? `NULL, 0${rest}` : text,
      )
      .replace(
        POINTER,
        (_text, head: string, module: string, offset: string) =>
          `${head}${module}[${movedOffset(trimmed.get(module)!.spans, Number(offset))}]),`,
      )
  );
}
