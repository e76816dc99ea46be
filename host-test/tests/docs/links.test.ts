import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { test } from "node:test";
import { anchorOf } from "../../docs/markdown.js";
import { ROOT } from "../support/common.js";
import { PAGES, parsePage } from "./pages.js";

const textOf = (node) => node.value ?? node.children?.map(textOf).join("") ?? "";

function anchorsOf(page) {
  const plain = page.nodesOf("heading").map((heading) => anchorOf(textOf(heading)));
  return plain.map((anchor, at) => {
    const repeats = plain.slice(0, at).filter((other) => other === anchor).length;
    return repeats ? `${anchor}-${repeats}` : anchor;
  });
}

function linksOf(page) {
  const inHtml = page
    .nodesOf("html")
    .flatMap(({ line, value }) =>
      [...value.matchAll(/(?:src|href)="([^"]*)"/g)].map(([, url]) => ({ line, url })),
    );
  return [...page.nodesOf("link", "image", "definition"), ...inHtml]
    .filter(({ url }) => !/^[a-z]+:/.test(url))
    .map(({ line, url }) => {
      const [file, anchor] = decodeURI(url).split("#");
      return { line, url, anchor, path: file ? posix.join(posix.dirname(page.path), file) : page.path };
    });
}

function brokenLinks(page) {
  const resolves = ({ path, anchor }) => {
    const target = [page, ...PAGES].find((each) => each.path === path);
    if (!target) return !path.startsWith("..") && existsSync(join(ROOT, path));
    return anchor === undefined || anchorsOf(target).includes(anchor);
  };
  return linksOf(page).flatMap((link) => (resolves(link) ? [] : `${page.path}:${link.line}: ${link.url}`));
}

test("every relative link, picture and anchor resolves", () => {
  assert.deepEqual(PAGES.flatMap(brokenLinks), []);
});

test("a broken one is named with its page and line", async () => {
  const text = "# A `b`, c\n\n[1](#a-b-c) [2](../README.md)\n[3](#d) ![4](e.png)\n[5](../README.md#f)\n";
  assert.deepEqual(brokenLinks(await parsePage("docs/a.md", text)), [
    "docs/a.md:4: #d",
    "docs/a.md:4: e.png",
    "docs/a.md:5: ../README.md#f",
  ]);
});

test("every page is linked from README.md or docs/README.md", () => {
  const indexes = PAGES.filter(({ path }) => ["README.md", "docs/README.md"].includes(path));
  const linked = ["README.md", ...indexes.flatMap(linksOf).map(({ path }) => path)];
  assert.deepEqual(
    PAGES.map(({ path }) => path).filter((path) => !linked.includes(path)),
    [],
  );
});
