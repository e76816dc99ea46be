/** One configuration out of a file and its packages, as ESPHome puts it together. */
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { Refusal } from "../../modules/core/data/errors.js";
import type { Files } from "./files.js";
import { substitute } from "./substitute.js";
import { blockOf, isBlock, listOf, Tagged, textOf, type Block, type Value } from "./values.js";

const MAX_NESTING = 20;

interface Remote {
  readonly url: string;
  readonly path: string;
  readonly variables: Block;
}

function hasTag(value: Value | undefined, tag: string): value is Tagged {
  return value instanceof Tagged && value.tag === tag;
}

/** Blocks merge by key, lists are joined, and otherwise the later one wins. */
function merge(earlier: Value | undefined, later: Value): Value {
  if (Array.isArray(earlier) && Array.isArray(later)) return [...earlier, ...later];
  if (later === "" && typeof earlier === "object") return earlier;
  if (!isBlock(earlier) || !isBlock(later)) return later;
  const merged = new Map(Object.entries(earlier));
  for (const [key, value] of Object.entries(later))
    if (hasTag(value, "!remove") && !value.text) merged.delete(key);
    else merged.set(key, merge(merged.get(key), value!));
  return Object.fromEntries(merged);
}

/** Carries out `id: !extend x` and `id: !remove x`. */
function applyEdits(value: Value): Value {
  if (isBlock(value))
    return Object.fromEntries(
      Object.entries(value).flatMap(([key, item]) =>
        hasTag(item, "!remove") ? [] : [[key, applyEdits(item!)]],
      ),
    );
  if (!Array.isArray(value)) return value;
  const isEdit = (item: Value): boolean =>
    ["!extend", "!remove"].some((tag) => hasTag(blockOf(item).id, tag));
  const items = value.filter((item) => !isEdit(item));
  for (const edit of value.filter(isEdit)) {
    const { id, ...changes } = edit as Block & { id: Tagged };
    const index = items.findIndex((item) => blockOf(item).id === id.text);
    if (index < 0) throw new Refusal(`${id.tag} ${id.text}: nothing has that id`);
    if (id.tag === "!remove") items.splice(index, 1);
    else items[index] = merge(items[index], changes);
  }
  return items.map(applyEdits);
}

function remotesOf(source: Value): Remote[] | undefined {
  if (typeof source === "string") {
    const [, host, repository, path] = /^(\w+):\/\/([^/]+\/[^/]+)\/([^@?]+)/.exec(source) ?? [];
    if (!path) throw new Refusal(`packages: "${source}" is neither an !include nor a repository's file`);
    return [{ url: `${host}://${repository}`, path, variables: {} }];
  }
  const { url, file, files, path: folder } = blockOf(source);
  if (!url) return undefined;
  return listOf(files ?? file).map((each) => ({
    url: textOf(url),
    path: [textOf(folder), textOf(isBlock(each) ? each.path : each)].filter(Boolean).join("/"),
    variables: blockOf(blockOf(each).vars),
  }));
}

/** `bytes` are those of `path`, beside which the other files are looked for. */
export function loadConfig(path: string, bytes: Uint8Array, files: Files): Block {
  const unsaved: string[] = [];

  function readCopy({ url, path: inside, variables }: Remote): Value {
    const repository = url.replace(/(\.git)?\/*$/, "").replace(/.*\//, "");
    const copy = join(dirname(path), "packages", repository, inside);
    if (existsSync(copy)) return files.read(copy, variables);
    unsaved.push(`Save ${inside} of ${url.replace(/^(github|gitlab):\/\//, "https://$1.com/")} as ${copy}`);
    return {};
  }

  function withPackages(config: Value, depth: number): Value {
    if (depth > MAX_NESTING)
      throw new Refusal(`its packages are nested over ${MAX_NESTING} deep, or form a loop`);
    const { packages, ...own } = blockOf(config);
    const sources = isBlock(packages) && !packages.url ? Object.values(packages) : listOf(packages);
    return sources
      .filter(Boolean)
      .flatMap((source) => {
        const isRemote = typeof source === "string" || blockOf(source).url;
        const named = isRemote ? substitute(source!, files.names, files.budget) : source!;
        return remotesOf(named)?.map(readCopy) ?? [named];
      })
      .map((each) => withPackages(each, depth + 1))
      .concat([own])
      .reduce((earlier, later) => merge(earlier, later));
  }

  const top = files.parse(bytes, path);
  const { substitutions, ...config } = blockOf(withPackages(top, 0));
  if (unsaved.length > 0)
    throw new Refusal(`remote packages are not fetched. ${unsaved.join("\n")}\nThen try again.`);
  return blockOf(applyEdits(substitute(config, blockOf(substitutions), files.budget)));
}
