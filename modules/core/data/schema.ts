/** Describes and validates nested data from users: settings, profiles and command values. */
import { Refusal } from "./errors.js";
import { isObject, type JsonObject } from "./json.js";
import { isAmbiguousNumber, readBoolean, readChoice, readNumber } from "./loose.js";
import { ITEM_BYTES, needRoom } from "./room.js";
import { quote, utf8Length } from "./text.js";

interface Common {
  readonly label?: string;
  readonly help?: string;
  /** Stands in for a missing value, and is parsed like one. */
  readonly default?: unknown;
  readonly optional?: true;
}

export interface NumberRange {
  readonly min: number;
  readonly max: number;
  readonly integer?: boolean;
}

export interface TextField extends Common {
  readonly type: "text";
  readonly maxBytes: number;
  readonly multiline?: true;
  /** Empty text is refused. */
  readonly required?: true;
  /** Kept to the byte: no trimming. */
  readonly verbatim?: true;
  /** Never shown, in errors either. */
  readonly secret?: true;
  /** Returns the text to keep, or throws a Refusal. Not called for empty text. */
  readonly refine?: (text: string, path: string) => string;
}

export interface ObjectField extends Common {
  readonly type: "object";
  readonly fields: Readonly<Record<string, Field>>;
}

/** One of several objects, told apart by the one-option choice that each has under `tag`. */
interface VariantField extends Common {
  readonly type: "variant";
  readonly tag: string;
  readonly variants: readonly ObjectField[];
}

export type Field =
  | TextField
  | ObjectField
  | VariantField
  // `words` are taken beside true and false.
  | (Common & { readonly type: "boolean"; readonly words?: readonly string[] })
  | (Common & { readonly type: "scalar" })
  | (Common & NumberRange & { readonly type: "number"; readonly unit?: string })
  | (Common & { readonly type: "choice"; readonly options: readonly string[] })
  | (Common & { readonly type: "list"; readonly of: Field; readonly maxItems: number });

type ParsedFields<S> = {
  readonly [K in keyof S]: S[K] extends { optional: true } ? Parsed<S[K]> | undefined : Parsed<S[K]>;
};

export type Parsed<F> = F extends { type: "boolean" }
  ? boolean | (F extends { words: readonly (infer Word)[] } ? Word : never)
  : F extends { type: "scalar" }
    ? boolean | number | string
    : F extends { type: "number" }
      ? number
      : F extends { type: "text" }
        ? string
        : F extends { options: readonly (infer Option)[] }
          ? Option
          : F extends { of: infer Item }
            ? readonly Parsed<Item>[]
            : F extends { fields: infer Fields }
              ? ParsedFields<Fields>
              : F extends { variants: readonly (infer Variant)[] }
                ? Parsed<Variant>
                : never;

/** U+D800 to U+DFFF, less their low 11 bits. */
const SURROGATES = 0x1b;
const SCALAR_TEXT: TextField = Object.freeze({ type: "text", maxBytes: 128 });

/**
 * Returns the value in its canonical form with defaults filled in, or throws a Refusal that names `path`. With `inPlace`,
 * the value's lists are reused, so that a board's 32 relays are never in the heap twice.
 */
export function parse<F extends Field>(field: F, value: unknown, path: string, inPlace = false): Parsed<F> {
  return parseValue(field, value, path, inPlace) as Parsed<F>;
}

function parseValue(field: Field, given: unknown, path: string, inPlace: boolean): unknown {
  const value = given ?? field.default ?? undefined;
  if (value === undefined) {
    if (field.optional) return undefined;
    throw new Refusal(`${path}: is required`);
  }
  switch (field.type) {
    case "boolean":
      if (!field.words) return parseBoolean(value, path);
      return readBoolean(value) ?? parseChoice(["true", "false", ...field.words], value, path);
    case "scalar":
      if (typeof value === "object") throw new Refusal(`${path}: must be text, a number, true or false`);
      return typeof value === "string" ? parseText(SCALAR_TEXT, value, path) : value;
    case "number":
      return parseNumber(field, value, path);
    case "choice":
      return parseChoice(field.options, value, path);
    case "text":
      return parseText(field, value, path);
    case "object":
      return parseObject(field, value, path, inPlace);
    case "variant":
      return parseVariant(field, value, path);
    case "list": {
      if (!Array.isArray(value)) throw new Refusal(`${path}: must be a list`);
      if (value.length > field.maxItems) throw new Refusal(`${path}: at most ${field.maxItems} items`);
      const list: unknown[] = inPlace && !Object.isFrozen(value) ? value : value.slice();
      const bytes = field.of.type === "object" ? list.length * ITEM_BYTES : 0;
      // In place, items only gain their defaults. As much as all of them again goes to the lists that checking takes.
      needRoom(path, list === value ? bytes / 2 : bytes, bytes);
      for (let index = 0; index < list.length; index++)
        list[index] = parseValue(field.of, list[index], `${path}[${index}]`, inPlace);
      return list;
    }
  }
}

export function parseBoolean(value: unknown, path: string): boolean {
  const result = readBoolean(value);
  if (result === undefined) throw new Refusal(`${path}: must be true or false, not ${quote(value)}`);
  return result;
}

export function parseNumber({ min, max, integer }: NumberRange, value: unknown, path: string): number {
  const result = readNumber(value);
  if (isAmbiguousNumber(value))
    throw new Refusal(`${path}: ${quote(value)} is ambiguous; use a decimal point, and no thousands mark`);
  if (result === undefined || result < min || result > max || (integer && !Number.isInteger(result)))
    throw new Refusal(
      `${path}: must be a ${integer ? "whole " : ""}number from ${min} to ${max}, not ${quote(value)}`,
    );
  return result;
}

export function parseChoice<T extends string>(options: readonly T[], value: unknown, path: string): T {
  const result = readChoice(value, options);
  if (result === undefined)
    throw new Refusal(`${path}: must be one of ${options.join(", ")}, not ${quote(value)}`);
  return result;
}

function parseText(field: TextField, value: unknown, path: string): string {
  if (typeof value !== "string") throw new Refusal(`${path}: must be text, in quotes`);
  const text = field.verbatim ? value : value.trim();
  const bytes = utf8Length(text);
  if (bytes > field.maxBytes) {
    const why = bytes > text.length ? ", and a character outside ASCII takes 2 to 4" : "";
    throw new Refusal(`${path}: longer than ${field.maxBytes} bytes${why}; shorten it`);
  }
  if (field.required && text === "") throw new Refusal(`${path}: is required`);
  if (text.includes("\0")) throw new Refusal(`${path}: must not hold a NUL character`);
  for (const character of text)
    if (character.codePointAt(0)! >> 11 === SURROGATES)
      throw new Refusal(`${path}: holds half a character; retype it`);
  return field.refine && text !== "" ? field.refine(text, path) : text;
}

export function expectObject(value: unknown, path: string): JsonObject {
  if (!isObject(value)) throw new Refusal(`${path}: must be an object`);
  return value;
}

/** The field that `key` names, or a Refusal that lists the names there are. */
export function fieldAt<F extends Field>(fields: Readonly<Record<string, F>>, key: string, path: string): F {
  const field = Object.hasOwn(fields, key) ? fields[key] : undefined;
  if (field) return field;
  const name = quote(key).replaceAll('"', "");
  let known = "";
  // For the settings' hundred sections, `Object.keys` would take 5 KB of heap.
  for (const other in fields) known += `, ${other}`;
  throw new Refusal(`${path ? `${path}.` : ""}${name}: unknown field; expected one of ${known.slice(2)}`);
}

function parseObject({ fields }: ObjectField, value: unknown, path: string, inPlace = false): JsonObject {
  const given = expectObject(value, path);
  for (const key in given) fieldAt(fields, key, path);
  const result: JsonObject = {};
  for (const key in fields) {
    const parsed = parseValue(fields[key]!, given[key], `${path}.${key}`, inPlace);
    if (parsed !== undefined) result[key] = parsed;
  }
  return result;
}

function parseVariant({ tag, variants }: VariantField, value: unknown, path: string): JsonObject {
  const names = variants.map(({ fields }) => {
    const field = fields[tag];
    return field?.type === "choice" ? field.options[0]! : "";
  });
  const name = parseChoice(names, expectObject(value, path)[tag], `${path}.${tag}`);
  return parseObject(variants[names.indexOf(name)]!, value, path);
}
