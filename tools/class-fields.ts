/**
 * In the bundle a class's fields are assigned, not defined. The two differ where a field has the name of something
 * inherited: prototypes are frozen on the chip, so the assignment would throw there, and only there.
 */
import ts from "typescript";
import { Refusal } from "../modules/core/data/errors.js";

export function checkClassFields(code: string): void {
  const file = ts.createSourceFile("bundle.js", code, ts.ScriptTarget.Latest, true);
  const classes: ts.ClassLikeDeclaration[] = [];
  const collect = (node: ts.Node): void => {
    if (ts.isClassLike(node)) classes.push(node);
    ts.forEachChild(node, collect);
  };
  collect(file);

  const nameOf = ({ parent, name }: ts.ClassLikeDeclaration): string | undefined =>
    (ts.isVariableDeclaration(parent) ? parent.name : name)?.getText();

  function inherits(type: ts.ClassLikeDeclaration, field: string): boolean {
    const baseName = type.heritageClauses?.[0]?.types[0]?.getText();
    const base = baseName && classes.find((other) => other !== type && nameOf(other) === baseName);
    if (!base) return field in (baseName?.endsWith("Error") ? Error : Object).prototype;
    const isMethod = (member: ts.ClassElement): boolean =>
      !ts.isPropertyDeclaration(member) && member.name?.getText() === field;
    return base.members.some(isMethod) || inherits(base, field);
  }

  for (const type of classes)
    for (const field of type.members.filter(ts.isPropertyDeclaration).map(({ name }) => name.getText()))
      if (inherits(type, field))
        throw new Refusal(`${nameOf(type)}.${field}: a field may not hide an inherited property; rename it`);
}
