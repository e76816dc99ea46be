/** Reads a YAML file, with the files that it includes. */
import { readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument, type YAMLMap } from "yaml";
import { messageOf, Refusal } from "../../modules/core/data/errors.js";
import { decodeUserText, encodingOf } from "../user-text.js";
import { Budget, substitute } from "./substitute.js";
import { blockOf, blocksOf, isBlock, Tagged, textOf, type Block, type Value } from "./values.js";

const MAX_KB = 256;
const MAX_TOTAL_KB = 1024;
const MAX_FILES = 300;
const OPAQUE = ["!secret", "!lambda", "!extend", "!remove", "!env_var"];

/** Undoes what copying from a web page adds. */
function tidy(text: string): string {
  return text.replace(/[\u00a0\u202f]/g, " ").replace(/[\u200b\ufeff]|^```\w* *$/gm, "");
}

export class Files {
  readonly budget = new Budget();
  /** The substitutions met so far, which a file's name may use. */
  names: Block = {};
  /** Those that are in a code page. Only names and comments are outside ASCII, so a wrong guess changes no pin. */
  readonly guessed = new Set<string>();
  readonly #open: string[] = [];
  #count = 0;
  #bytes = 0;

  read(path: string, variables: Block = {}): Value {
    let bytes: Uint8Array;
    try {
      path = realpathSync(path);
      const stats = statSync(path);
      if (!stats.isFile()) throw new Error("it is not a file");
      if (stats.size > MAX_KB * 1024) throw new Error(`it is over ${MAX_KB} KB`);
      bytes = readFileSync(path);
    } catch (error) {
      throw new Refusal(`cannot read ${path} (${messageOf(error)})`);
    }
    const value = this.parse(bytes, path);
    if (!isBlock(value)) return substitute(value, variables, this.budget, false);
    const { defaults, ...rest } = value;
    return substitute(rest, { ...blockOf(defaults), ...variables }, this.budget, false);
  }

  parse(bytes: Uint8Array, path: string): Value {
    const name = basename(path);
    if (this.#open.includes(path))
      throw new Refusal(
        `the includes form a loop: ${[...this.#open, path].map((each) => basename(each)).join(" > ")}`,
      );
    if (++this.#count > MAX_FILES || (this.#bytes += bytes.length) > MAX_TOTAL_KB * 1024)
      throw new Refusal(`it includes over ${MAX_FILES} files or ${MAX_TOTAL_KB} KB`);
    if (!encodingOf(bytes)) this.guessed.add(name);
    const lineCounter = new LineCounter();
    const options = { schema: "failsafe", uniqueKeys: false, prettyErrors: false, lineCounter } as const;
    const { contents, errors } = parseDocument(tidy(decodeUserText(bytes)), options);
    const refusal = (offset: number | undefined, cause: string): Refusal =>
      new Refusal(
        `line ${lineCounter.linePos(offset ?? 0).line}${this.#open[0] === path ? "" : ` of ${name}`}: ${cause}`,
      );
    const anchors = new Map<string, unknown>();

    const convertMap = ({ items }: YAMLMap, depth: number): Block => {
      const own = new Map<string, Value>();
      const merged: Block[] = [];
      for (const pair of items) {
        const [key, value] = [textOf(convert(pair.key, depth)), convert(pair.value, depth)];
        if (own.has(key))
          throw refusal(isScalar(pair.key) ? pair.key.range?.[0] : 0, `"${key}" is there twice`);
        if (key === "<<") merged.push(...blocksOf(value));
        else own.set(key, value);
        if (key === "substitutions" && depth === 1) this.names = { ...blockOf(value), ...this.names };
      }
      // A block's own keys win, and then those of the first merge.
      return Object.fromEntries([...merged.reverse().flatMap((each) => Object.entries(each)), ...own]);
    };

    const convert = (node: unknown, depth: number): Value => {
      this.budget.spend(depth);
      if (isAlias(node)) {
        if (!anchors.has(node.source)) throw refusal(node.range?.[0], `there is no anchor &${node.source}`);
        return convert(anchors.get(node.source), depth + 1);
      }
      if (!isMap(node) && !isSeq(node) && !isScalar(node)) return "";
      if (node.anchor) anchors.set(node.anchor, node);
      const value = isMap(node)
        ? convertMap(node, depth + 1)
        : isSeq(node)
          ? node.items.map((item) => convert(item, depth + 1))
          : (node.source ?? "");
      const { tag = "" } = node;
      if (tag === "!include") return this.include(value, path);
      if (OPAQUE.includes(tag)) return new Tagged(tag, textOf(value));
      if (tag.startsWith("!include"))
        throw refusal(node.range?.[0], `${tag} is not read; !include each file`);
      return value;
    };

    this.#open.push(path);
    if (errors[0]) throw refusal(errors[0].pos[0], `not valid YAML (${errors[0].message})`);
    const value = convert(contents, 0);
    this.#open.pop();
    return value;
  }

  private include(target: Value, from: string): Value {
    const { file, vars } = isBlock(target) ? target : { file: target, vars: {} };
    const name = textOf(substitute(file ?? "", this.names, this.budget));
    return this.read(resolve(dirname(from), name.replaceAll("\\", "/")), blockOf(vars));
  }
}
