/** The firmware's own descriptions of its data, as JSON Schema. The device also takes looser forms, such as "1,5". */
import type { JsonObject } from "../modules/core/data/json.js";
import type { Field } from "../modules/core/data/schema.js";
import { IMAGE } from "../modules/firmware.js";
import type { PublishedFormat } from "../modules/firmware/part.js";
import { needsOf } from "./parts.js";

/** `partial` is for a patch, in which any key may be left out or null. */
function typeOf(field: Field, partial: boolean): JsonObject {
  switch (field.type) {
    case "boolean":
      return field.words ? { enum: [true, false, ...field.words] } : { type: "boolean" };
    case "scalar":
      return { anyOf: [{ type: "boolean" }, { type: "number" }, { type: "string" }] };
    case "number":
      return { type: field.integer ? "integer" : "number", minimum: field.min, maximum: field.max };
    case "text":
      return {
        type: "string",
        minLength: field.required && 1,
        maxLength: field.maxBytes,
        writeOnly: field.secret,
      };
    case "choice":
      return {
        enum: field.options.flatMap((option) => (/^\d+$/.test(option) ? [option, Number(option)] : [option])),
      };
    case "list":
      return { type: "array", items: describe(field.of, false), maxItems: field.maxItems };
    case "variant":
      return { oneOf: field.variants.map((variant) => describe(variant, false)) };
    case "object": {
      const entries = Object.entries(field.fields);
      const required = entries.filter(([, each]) => !partial && !each.optional && each.default === undefined);
      return {
        type: "object",
        required: required.length > 0 ? required.map(([key]) => key) : undefined,
        properties: Object.fromEntries(entries.map(([key, each]) => [key, describe(each, partial)])),
        additionalProperties: "anyKey" in field && describe(field.anyKey as Field, partial),
      };
    }
  }
}

function describe(field: Field, partial: boolean): JsonObject {
  const type = typeOf(field, partial);
  const nullable = partial && field.type !== "object";
  return {
    title: field.label,
    description: field.help,
    ...(nullable ? { anyOf: [type, { type: "null" }] } : type),
    default: field.default,
  };
}

function documentOf(field: Field, title: string, partial = false): string {
  const schema = {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    ...describe(field, partial),
    title,
  };
  return `${JSON.stringify(schema, null, 1)}\n`;
}

function asSent({ format, filledIn = [] }: PublishedFormat): Field {
  if (format.type !== "object") return format;
  const fields = { ...format.fields };
  for (const key of filledIn) fields[key] = { ...fields[key]!, optional: true };
  return { ...format, fields };
}

/** By file name. */
export function jsonSchemas(): Record<string, string> {
  const ofParts = needsOf(IMAGE.parts).flatMap(({ schemas = {} }) => Object.entries(schemas));
  return {
    "profile.json": documentOf(IMAGE.catalog.format, "Wattlet profile"),
    ...Object.fromEntries(ofParts.map(([file, each]) => [file, documentOf(asSent(each), each.title)])),
    "settings.json": documentOf({ type: "object", fields: IMAGE.sections }, "Wattlet settings", true),
  };
}
