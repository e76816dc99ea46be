/** Between a rule as the editor holds it and as the device takes it. */
import { isObject, parseJsonText, type JsonObject } from "../../../modules/core/data/json.js";
import { JsonTidier } from "../../../modules/core/data/pasted-json.js";
import { parse, type Field, type ObjectField } from "../../../modules/core/data/schema.js";
import { RULE, type Rule } from "../../../modules/features/automation/rules/rule-schema.js";
import { readTyped, tryTyped } from "../../ui/numbers.js";
import { reword, WITHIN } from "../../ui/wording.js";

export function typeOf({ fields: { type } }: ObjectField): string {
  return type?.type === "choice" ? type.options[0]! : "";
}

type Visit = (
  field: Field,
  value: unknown,
  place: { path: string; label: string; owner: JsonObject },
) => unknown;

/** Rebuilds a value from what `visit` makes of each part of it, which it is told the editor's label of. */
function walk(
  field: Field,
  value: unknown,
  path: string,
  label: string,
  visit: Visit,
  owner: JsonObject = {},
): unknown {
  const visited = visit(field, value, { path, label, owner });
  if (field.type === "list" && Array.isArray(value))
    return value.map((item, at) => walk(field.of, item, `${path}[${at}]`, `${label} ${at + 1}`, visit));
  if (!isObject(value)) return visited;
  const format =
    field.type === "variant" ? field.variants.find((each) => typeOf(each) === value.type) : field;
  if (format?.type !== "object") return visited;
  const entries = Object.entries(format.fields).map(([key, each]) => {
    const inner = [label, each.label].filter(Boolean).join(WITHIN);
    return [key, walk(each, value[key], `${path}.${key}`, inner, visit, value)];
  });
  return Object.fromEntries(entries);
}

/** `isNumeric` tells whether an entity holds a number, since what is compared with any other stays text. */
export function readRule(rule: unknown, isNumeric: (entity: string) => boolean): unknown {
  return walk(RULE, rule, "rule", "", (field, value, { label, owner }) => {
    if (typeof value !== "string") return value;
    if (field.type === "number") return readTyped(value, { label });
    return field.type === "scalar" && isNumeric(String(owner.entity))
      ? (tryTyped(value, { label }) ?? value)
      : value;
  });
}

export function rewordForRule(message: string, rule: unknown): string {
  const labels: Record<string, string> = {};
  walk(RULE, rule, "rule", "", (_, value, { path, label }) => {
    labels[path] = label || "Rule";
    return value;
  });
  // The device refuses a value in the words of its entity.
  return reword(message.replace(/^(rule\.then\[\d+\]): [\w.]+: (?=must)/, "$1.value: "), labels);
}

const NOT_RULES = "Rules file: it holds no rules. Choose one that “Export all” saved";

/** One rule, a list of them, or a backup's. */
export function readRulesFile(bytes: Uint8Array): Rule[] {
  let text = "";
  const tidier = new JsonTidier("Rules file", (code) => (text += String.fromCodePoint(code)));
  if (bytes[0] === 0xe9) throw new Error(`${NOT_RULES}; this is firmware.`);
  tidier.write(bytes);
  tidier.end();
  if (!tidier.started) throw new Error(`${NOT_RULES}.`);
  const given = parseJsonText(text, "Rules file");
  const rules: unknown[] = [isObject(given) && "format" in given ? (given.rules ?? []) : given].flat();
  if (!rules.some((rule) => isObject(rule) && ("when" in rule || "then" in rule)))
    throw new Error(`${NOT_RULES}.`);
  return rules.map((rule, index) => {
    try {
      const { stopped, ...rest } = rule as JsonObject;
      return parse(RULE, rest, "rule");
    } catch (error) {
      throw new Error(`Rule ${index + 1} of the file: ${rewordForRule((error as Error).message, rule)}`, {
        cause: error,
      });
    }
  });
}
