/** What the generated pages share. */

export function code(text: string): string {
  return `\`${text}\``;
}

/** Unpadded, so that a change of one cell is a change of one line. */
export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  const line = (cells: readonly string[]): string =>
    `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return ["<!-- prettier-ignore -->", line(head), line(head.map(() => "---")), ...rows.map(line)].join("\n");
}

/** As GitHub makes it from a heading. */
export function anchorOf(heading: string): string {
  return heading
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_ -]/gu, "")
    .replaceAll(" ", "-");
}

export function contents(headings: readonly string[]): string {
  return headings.map((heading) => `[${heading}](#${anchorOf(heading)})`).join(" · ");
}

export function page(blocks: readonly string[]): string {
  return `${blocks.join("\n\n")}\n`;
}

export function range(min: number, max: number, unit = ""): string {
  const figure = (value: number): string =>
    value.toLocaleString("en", { useGrouping: Math.abs(value) > 9999 });
  return `${figure(min)} to ${figure(max)} ${unit}`.trim();
}

export function distinct<T>(items: readonly T[]): T[] {
  return [...new Set(items)];
}

/** Throws unless `described` are just the things that `exist`. */
export function checkWords(exist: readonly string[], described: readonly string[], file: string): void {
  const lacking = exist.filter((name) => !described.includes(name));
  const spare = described.filter((name) => !exist.includes(name));
  if (lacking.length > 0) throw new Error(`host-test/docs/${file} has no words for ${lacking.join(", ")}`);
  if (spare.length > 0)
    throw new Error(`host-test/docs/${file} has words for ${spare.join(", ")}, which the firmware lacks`);
}
