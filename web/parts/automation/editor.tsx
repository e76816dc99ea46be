/** A form for any value that a schema describes. The device checks what is entered. */
import type { VNode } from "preact";
import type { JsonObject } from "../../../modules/core/data/json.js";
import type { Field } from "../../../modules/core/data/schema.js";
import { entities, state } from "../../device/connection.js";
import { Checkbox, SelectField, TextField } from "../../ui/fields.js";
import { toTyped } from "../../ui/numbers.js";
import { typeOf } from "./typed-rule.js";

interface Props<F = Field> {
  readonly field: F;
  readonly value: unknown;
  readonly onChange: (value: unknown) => void;
}

function entityPaths(): string[] {
  return entities.value.flatMap(({ id }) => {
    const value = state.value[id];
    return typeof value === "object" && value
      ? [id, ...Object.keys(value).map((part) => `${id}.${part}`)]
      : [id];
  });
}

export function blank(field: Field): unknown {
  if (field.default !== undefined || field.optional) return structuredClone(field.default);
  if (field.type === "variant") return blank(field.variants[0]!);
  if (field.type === "list") return [blank(field.of)];
  if (field.type !== "object") return field.type === "choice" ? field.options[0] : undefined;
  return Object.fromEntries(Object.entries(field.fields).map(([key, each]) => [key, blank(each)]));
}

function Variant({ field, value, onChange }: Props<Field & { type: "variant" }>): VNode {
  const { variants } = field;
  const chosen = variants.find((each) => typeOf(each) === (value as JsonObject).type)!;
  return (
    <>
      <SelectField
        label="What"
        options={variants.map(({ label = "" }) => label)}
        value={chosen.label!}
        onChange={(label) => onChange(blank(variants.find((each) => each.label === label)!))}
      />
      <Editor field={chosen} value={value} onChange={onChange} />
    </>
  );
}

function List({ field: { of, label, maxItems }, value, onChange }: Props<Field & { type: "list" }>): VNode {
  if (of.type === "choice") {
    const chosen = (value ?? of.options) as string[];
    return (
      <div class="wrapping-row" role="group" aria-label={label}>
        {of.options.map((option) => (
          <Checkbox
            key={option}
            label={option}
            value={chosen.includes(option)}
            onChange={(on) =>
              onChange(of.options.filter((each) => (each === option ? on : chosen.includes(each))))
            }
          />
        ))}
      </div>
    );
  }
  const items = value as unknown[];
  return (
    <>
      {items.map((item, index) => (
        <fieldset key={index} class="stack">
          <legend>{`${label} ${index + 1}`}</legend>
          <Editor
            field={of}
            value={item}
            onChange={(next) => onChange(items.map((each, at) => (at === index ? next : each)))}
          />
          <button type="button" onClick={() => onChange(items.filter((_, at) => at !== index))}>
            Remove
          </button>
        </fieldset>
      ))}
      {items.length < maxItems && (
        <button type="button" onClick={() => onChange([...items, blank(of)])}>
          Add “{label}”
        </button>
      )}
    </>
  );
}

export function Editor({ field, value, onChange }: Props): VNode {
  const { label = "", help } = field;
  const text = toTyped(value);
  switch (field.type) {
    case "object": {
      const values = value as JsonObject;
      const shown = Object.entries(field.fields).filter(([key]) => key !== "type");
      return (
        <>
          {shown.map(([key, each]) => (
            <Editor
              key={key}
              field={each}
              value={values[key]}
              onChange={(next) => onChange({ ...values, [key]: next })}
            />
          ))}
        </>
      );
    }
    case "variant":
      return label ? (
        <fieldset class="stack">
          <legend>{label}</legend>
          <Variant field={field} value={value} onChange={onChange} />
        </fieldset>
      ) : (
        <Variant field={field} value={value} onChange={onChange} />
      );
    case "list":
      return <List field={field} value={value} onChange={onChange} />;
    case "boolean":
      return <Checkbox label={label} help={help} value={value === true} onChange={onChange} />;
    case "choice":
      return (
        <SelectField label={label} help={help} options={field.options} value={text} onChange={onChange} />
      );
    default:
      if (label === "Entity")
        return (
          <SelectField
            label={label}
            options={[...new Set([text, ...entityPaths()])]}
            value={text}
            onChange={onChange}
          />
        );
      return (
        <TextField label={label} help={help} value={text} onChange={(next) => onChange(next || undefined)} />
      );
  }
}
