/**
 * Gives minified variables the names of properties. XS keeps a key in flash for each distinct name, about 25 bytes,
 * and a property's name has one anyway. The price: a variable's name in an engine's error message means nothing.
 */
import ts from "typescript";

/** Not keywords, but a compiler treats them as more than a name. */
const SPECIAL = new Set(["arguments", "eval", "native", "Native", "NaN", "Infinity", "__proto__"]);

type Role = "declared" | "used" | "property" | "shorthand" | "other";

function roleOf(node: ts.Identifier): Role {
  const { parent } = node;
  const isName = (parent as ts.NamedDeclaration).name === node;
  if (ts.isLabeledStatement(parent) || ts.isBreakOrContinueStatement(parent) || ts.isMetaProperty(parent))
    return "other";
  if (ts.isShorthandPropertyAssignment(parent)) return isName ? "shorthand" : "used";
  if (ts.isExportSpecifier(parent)) {
    if (parent.parent.parent.moduleSpecifier) return "other";
    return !parent.propertyName ? "shorthand" : isName ? "other" : "used";
  }
  if (ts.isImportSpecifier(parent)) return !parent.propertyName ? "shorthand" : isName ? "declared" : "other";
  if (ts.isBindingElement(parent)) {
    if (parent.propertyName === node) return "property";
    const isShort =
      ts.isObjectBindingPattern(parent.parent) && !parent.propertyName && !parent.dotDotDotToken;
    if (isName && isShort) return "shorthand";
  }
  if (!isName) return "used";
  const isMember =
    ts.isPropertyAccessExpression(parent) || ts.isPropertyAssignment(parent) || ts.isClassElement(parent);
  return isMember ? "property" : ts.isNamespaceExport(parent) ? "other" : "declared";
}

/**
 * `code` is esbuild's minified output, where no variable has the name of a global that is used. So one new name for
 * each old one, throughout, keeps every binding.
 */
export function reusePropertyNames(code: string): string {
  const file = ts.createSourceFile("bundle.js", code, ts.ScriptTarget.Latest, true);
  const found: { node: ts.Identifier; role: Role }[] = [];
  const visit = (node: ts.Node): void => {
    if (ts.isIdentifier(node)) found.push({ node, role: roleOf(node) });
    ts.forEachChild(node, visit);
  };
  visit(file);
  const having = (...roles: Role[]): ts.Identifier[] =>
    found.filter(({ role }) => roles.includes(role)).map(({ node }) => node);
  const names = (nodes: ts.Identifier[]): Set<string> => new Set(nodes.map(({ text }) => text));

  const variables = names(having("declared", "used", "shorthand"));
  const keys = names(having("property", "shorthand"));
  const spare = names(
    having("property").filter(
      (node) => !variables.has(node.text) && !SPECIAL.has(node.text) && !ts.identifierToKeywordKind(node),
    ),
  ).values();
  const renamed = new Map<string, string | undefined>();
  for (const name of names(having("declared"))) if (!keys.has(name)) renamed.set(name, spare.next().value);

  const pieces: string[] = [];
  let copied = 0;
  for (const node of having("declared", "used")) {
    pieces.push(code.slice(copied, node.getStart()), renamed.get(node.text) ?? node.text);
    copied = node.end;
  }
  return pieces.join("") + code.slice(copied);
}
