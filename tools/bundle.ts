/**
 * Turns the firmware into one module for the SDK. XS keeps each import, each module-level name and each module's
 * record in flash, so this makes the image far smaller.
 */
import { type Plugin, build, transform } from "esbuild";
import { join } from "node:path";
import ts from "typescript";
import { checkClassFields } from "./class-fields.js";
import { leaveOut } from "./leave-out.js";
import type { Named } from "./parts.js";
import { renamePrivateNames } from "./private-names.js";
import { PROJECT } from "./project.js";
import { reusePropertyNames } from "./variable-names.js";

export interface Bundle {
  readonly code: string;
  /** The folders of the platform whose C it calls. */
  readonly subjects: readonly string[];
}

const SDK_MODULES: Plugin = {
  name: "sdk-modules",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ kind }) =>
      kind === "entry-point" ? undefined : { external: true },
    );
  },
};

function usesOwnBindings(node: ts.Node): boolean {
  if (node.kind === ts.SyntaxKind.ThisKeyword || ts.isMetaProperty(node)) return true;
  if (ts.isIdentifier(node)) return node.text === "arguments";
  return ts.forEachChild(node, usesOwnBindings) === true;
}

/** Rewrites the top level of a bundle to what XS preloads most cheaply. `numbers` are to be put in where used. */
function forPreloading(code: string): { code: string; numbers: Record<string, string> } {
  const file = ts.createSourceFile("bundle.js", code, ts.ScriptTarget.Latest);
  const numbers: Record<string, string> = {};
  const arrows: string[] = [];
  const rest: string[] = [];
  for (const statement of file.statements) {
    const text = statement.getText(file);
    if (ts.isVariableStatement(statement)) {
      const [first, second] = statement.declarationList.declarations;
      const value = first!.initializer;
      // Each function that reads a module's constant has a slot for it.
      if (!second && value && ts.isNumericLiteral(value)) numbers[first!.name.getText(file)] = value.text;
      // esbuild makes a `var` of each `const` and class, and XS gives each `var` a place in RAM.
      else rest.push(text.replace(/^var\b/, "const"));
    } else if (
      ts.isFunctionDeclaration(statement) &&
      !statement.asteriskToken &&
      !statement.modifiers &&
      !usesOwnBindings(statement)
    ) {
      // An arrow has no prototype object. They come first, as declarations are hoisted.
      const parameters = statement.parameters.map((each) => each.getText(file));
      const name = statement.name!.text;
      // All that `frozen` changes is its argument, so a table that nothing reads may go.
      const mark = name === "frozen" ? "/* @__NO_SIDE_EFFECTS__ */ " : "";
      arrows.push(`${mark}const ${name} = (${parameters.join()}) => ${statement.body!.getText(file)};`);
    } else rest.push(text);
  }
  return { code: [...arrows, ...rest].join("\n"), numbers };
}

/** `entry` is relative to the project. The SDK's modules stay imports, and public properties keep their names. */
export async function bundleFirmware(entry: string, parts: readonly Named[]): Promise<Bundle> {
  const subjects = new Set<string>();
  const { outputFiles } = await build({
    entryPoints: [join(PROJECT, entry)],
    bundle: true,
    write: false,
    format: "esm",
    platform: "neutral",
    target: "es2022",
    // Not left to tsconfig.json, which esbuild ignores inside node_modules.
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: true, verbatimModuleSyntax: true } },
    plugins: [SDK_MODULES, leaveOut(parts, subjects)],
  });
  const { code, numbers } = forPreloading(renamePrivateNames(outputFiles[0]!.text));
  checkClassFields(code);
  const small = await transform(code, {
    format: "esm",
    target: "es2022",
    // Fields become assignments in the constructor, which spares each class a hidden function.
    loader: "ts",
    tsconfigRaw: { compilerOptions: { useDefineForClassFields: false, verbatimModuleSyntax: true } },
    define: numbers,
    pure: ["Object.freeze", "Date.UTC"],
    treeShaking: true,
    minifyIdentifiers: true,
    // A module-level `let` that is written to would now throw.
    logOverride: { "assign-to-constant": "error", "assign-to-define": "error" },
  });
  return { code: reusePropertyNames(small.code), subjects: [...subjects].sort() };
}
