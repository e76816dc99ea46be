/**
 * The docs as they are. Each line of an indented block, or of one fenced as `sh`, is a command. A comment above a
 * block says what it needs: `<!-- try: on PROFILE -->`, `<!-- try: WHAT -->` or `<!-- try: WHAT on PROFILE -->`.
 * WHAT makes it a sample to send: `rule`, `action`, `profile`, `settings`, or a request such as `POST /prices`.
 */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parsers } from "prettier/plugins/markdown";
import { ROOT } from "../support/common.js";

const SHELL = [null, "sh", "shell", "bash", "console"];

function flatten(node) {
  const children = node.children ?? [];
  children.forEach((child, at) => (child.previous = children[at - 1]));
  return [node, ...children.flatMap(flatten)];
}

export async function parsePage(path, text) {
  const nodes = flatten(await parsers.markdown.parse(text, {}));
  for (const node of nodes) node.line = node.position.start.line;
  return { path, text, nodesOf: (...types) => nodes.filter(({ type }) => types.includes(type)) };
}

const inDocs = readdirSync(join(ROOT, "docs"), { recursive: true }).filter((file) => file.endsWith(".md"));

export const PAGES = await Promise.all(
  ["README.md", ...inDocs.sort().map((file) => `docs/${file}`)].map((path) =>
    parsePage(path, readFileSync(join(ROOT, path), "utf8")),
  ),
);

function needsOf({ previous }) {
  const [, words = ""] = /^<!-- try:(.*)-->$/.exec(previous?.type === "html" ? previous.value : "") ?? [];
  const [what, on] = ` ${words}`.split(" on ").map((each) => each.trim());
  return { what, on };
}

function commandsIn(block, firstLine) {
  const commands = [];
  let goesOn = false;
  block.value.split("\n").forEach((line, at) => {
    const text = line.replace(/\\$/, "");
    if (goesOn) commands.at(-1).text += `${commands.at(-1).isQuoted ? "\n" : ""}${text}`;
    // Anything else is blank, a comment or an answer.
    else if (/^\s*[^\s#{}[\]"]/.test(line))
      commands.push({ line: firstLine + at, text: text.replace(/^\$ /, "") });
    else return;
    commands.at(-1).isQuoted = /'/.test(commands.at(-1).text.replace(/'[^']*'|"[^"]*"|\s#.*/g, ""));
    goesOn = line.endsWith("\\") || commands.at(-1).isQuoted;
  });
  return commands;
}

/** A page's commands and samples, in order. A sample has `what`. */
export function stepsOf(page) {
  return page.nodesOf("code").flatMap((block) => {
    const { what, on } = needsOf(block);
    if (what) return [{ line: block.line, text: block.value, what, on }];
    const isFenced = page.text.slice(block.position.start.offset).trimStart().startsWith("```");
    if (!SHELL.includes(block.lang)) return [];
    return commandsIn(block, block.line + Number(isFenced)).map(({ line, text }) => ({ line, text, on }));
  });
}

/** What is in backticks, and each command. */
export function codeOf(page) {
  const spans = page.nodesOf("inlineCode").map(({ line, value }) => ({ line, text: value }));
  return [...spans, ...stepsOf(page).filter(({ what }) => !what)];
}
