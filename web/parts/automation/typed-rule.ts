/** Between a rule as the editor holds it and as the device takes it. */
import { isObject, type JsonObject } from "../../../modules/core/data/json.js";
import { parseWholePasted } from "../../../modules/core/data/pasted-json.js";
import { parse, type Field, type ObjectField } from "../../../modules/core/data/schema.js";
import { RULE, type Rule } from "../../../modules/features/automation/rules/rule-schema.js";
import { readTyped } from "../../ui/numbers.js";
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
  if (field.type === "list" && Array.isArray(visited))
    return visited.map((item, at) => walk(field.of, item, `${path}[${at}]`, `${label} ${at + 1}`, visit));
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

/** A number as it is being typed, in a unit that is `factor` of the rule's. */
export class Typed {
  readonly text: string;
  readonly factor: number;
  readonly unit: string | undefined;

  constructor(text: string, factor = 1, unit?: string) {
    this.text = text;
    this.factor = factor;
    this.unit = unit;
  }
}

/** Reads what was typed, and leaves the rest as it is. Throws as the device does: `path: cause`. */
export function readRule(rule: unknown, root = "rule"): Rule {
  return walk(RULE, rule, root, "", (field, value, { path, owner }) => {
    // A list of texts is typed as lines.
    if (Array.isArray(value)) return value.filter((item) => item !== "");
    if (!(value instanceof Typed)) return value;
    const { text, factor, unit } = value;
    const isLimit = owner.type === "threshold" && /(above|below)$/.test(path);
    if (!text.trim() && !isLimit) return undefined;
    const number = readTyped(text, { label: path, unit: /^(s|offset)$/.test(unit ?? "") ? "" : unit });
    if (unit === "offset" && number < 0) throw new Error(`${path}: leave out the minus, and choose “before”`);
    const result = factor === 1 ? number : Math.round(1000 * number * factor) / 1000 + 0;
    if (unit === "s" && field.type === "number" && (result < field.min || result > field.max))
      throw new Error(`${path}: must be from ${field.min} s to ${field.max / 3600} hours`);
    return result;
  }) as Rule;
}

/** The device refuses a value in the words of its entity. */
export function withValuePath(message: string): string {
  return message.replace(/^(\S+\.then\[\d+\]): [\w.]+: (?=must)/, "$1.value: ");
}

export function rewordForRule(message: string, rule: unknown): string {
  const labels: Record<string, string> = {};
  walk(RULE, rule, "rule", "", (_, value, { path, label }) => {
    labels[path] = label || "Rule";
    return value;
  });
  return reword(withValuePath(message), labels);
}

const NOT_RULES = "Rules file: it holds no rules. Choose one that “Export all” saved";

/** One rule, a list of them, or a backup's. */
export function readRulesFile(bytes: Uint8Array): Rule[] {
  if (bytes[0] === 0xe9) throw new Error(`${NOT_RULES}; this is firmware.`);
  const given = parseWholePasted(bytes, "Rules file");
  const rules: unknown[] = [isObject(given) && "format" in given ? (given.rules ?? []) : given].flat();
  if (!rules.some((rule) => isObject(rule) && ("when" in rule || "then" in rule)))
    throw new Error(`${NOT_RULES}.`);
  return rules.map((rule, index) => {
    try {
      const { stopped, lastRun, nextRun, polar, ...rest } = rule as JsonObject;
      return parse(RULE, rest, "rule");
    } catch (error) {
      throw new Error(`Rule ${index + 1} of the file: ${rewordForRule((error as Error).message, rule)}`, {
        cause: error,
      });
    }
  });
}
