import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";

/** Each source file, and the files that it imports. */
export type ImportGraph = Map<string, string[]>;

function specifiersOf(file: string, withTypes: boolean): string[] {
  const source = ts.createSourceFile(file, readFileSync(file, "utf8"), ts.ScriptTarget.Latest);
  return source.statements.flatMap((each) => {
    if (!ts.isImportDeclaration(each) && !ts.isExportDeclaration(each)) return [];
    const typeOnly = ts.isImportDeclaration(each) ? each.importClause?.isTypeOnly : each.isTypeOnly;
    const specifier = each.moduleSpecifier;
    return specifier && ts.isStringLiteral(specifier) && (withTypes || !typeOnly) ? [specifier.text] : [];
  });
}

export function importGraph(folders: readonly string[], { withTypes }: { withTypes: boolean }): ImportGraph {
  const files = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" })
      .filter((name) => /\.(tsx?|js)$/.test(name))
      .map((name) => join(folder, name)),
  );
  const stem = (path: string): string => path.replace(/\.\w+$/, "");
  const byStem = new Map(files.map((file) => [stem(file), file]));
  const importsOf = (file: string): string[] =>
    specifiersOf(file, withTypes)
      .filter((specifier) => specifier.startsWith("."))
      .flatMap((specifier) => byStem.get(stem(join(dirname(file), specifier))) ?? []);
  return new Map(files.map((file) => [file, importsOf(file)]));
}

/** One circle for each import that closes one, as "a -> b -> a". */
export function circlesIn(graph: ImportGraph): string[] {
  const circles: string[] = [];
  const done = new Set<string>();
  function visit(file: string, path: string[]): void {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(" -> "));
    else if (!done.has(file)) {
      for (const next of graph.get(file) ?? []) visit(next, [...path, file]);
      done.add(file);
    }
  }
  for (const file of graph.keys()) visit(file, []);
  return circles;
}
