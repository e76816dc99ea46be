/** Controls for the simple kinds. Each shows what the device reported, never what was asked of it. */
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { command, lastEvents } from "../device/connection.js";
import type { Entity, Value } from "../device/types.js";
import { useStore } from "../store.js";
import { readTyped, toTyped } from "../ui/numbers.js";
import { showToast } from "../ui/toast.js";
import { formatValue, UNKNOWN } from "./format.js";

export interface ControlProps<Kind extends Entity["kind"] = Entity["kind"]> {
  readonly entity: Entity & { readonly kind: Kind };
  readonly value: Value;
}

export function Reading({ entity, value }: ControlProps): VNode {
  const [text, unit] = formatValue(entity, value);
  return (
    <span class="value">
      {text}
      {unit && <span class="unit"> {unit}</span>}
    </span>
  );
}

export function Switch({ entity, value }: ControlProps<"switch" | "light">): VNode {
  return (
    <button
      role="switch"
      class="switch"
      aria-label={entity.name}
      aria-checked={value === true}
      onClick={() => command(entity.id, value !== true)}
    >
      <Reading entity={entity} value={value} />
      <span class="track" />
    </button>
  );
}

/** Not a browser's number box, which reads "2.300" as 2.3 in any locale. */
function commandTyped({ id, name, unit }: Entity, typed: string): void {
  try {
    command(id, readTyped(typed, { label: name, unit }));
  } catch (error) {
    showToast((error as Error).message);
  }
}

export function NumberInput({ entity, value }: ControlProps<"number">): VNode {
  // Keeps a report from overwriting what is being typed.
  const [draft, setDraft] = useState<string>();
  return (
    <span class="inline">
      <input
        inputMode={entity.min >= 0 ? "decimal" : undefined}
        aria-label={entity.unit ? `${entity.name} (${entity.unit})` : entity.name}
        value={draft ?? toTyped(value)}
        onInput={(event) => setDraft(event.currentTarget.value)}
        onChange={({ currentTarget }) => {
          if (currentTarget.value.trim() !== "") commandTyped(entity, currentTarget.value);
          setDraft(undefined);
        }}
        // There is no change event for an edit that was undone.
        onBlur={() => setDraft(undefined)}
      />
      <span class="unit">{entity.unit}</span>
    </span>
  );
}

export function TextInput({ entity, value }: ControlProps<"text">): VNode {
  const [draft, setDraft] = useState<string>();
  return (
    <input
      aria-label={entity.name}
      value={draft ?? String(value ?? "")}
      onInput={(event) => setDraft(event.currentTarget.value)}
      onChange={({ currentTarget }) => {
        command(entity.id, currentTarget.value);
        setDraft(undefined);
      }}
      onBlur={() => setDraft(undefined)}
    />
  );
}

export function Select({ entity, value }: ControlProps<"select">): VNode {
  const reported = String(value ?? UNKNOWN);
  return (
    <select
      aria-label={entity.name}
      value={reported}
      onChange={({ currentTarget }) => {
        command(entity.id, currentTarget.value);
        currentTarget.value = reported;
      }}
    >
      {value === null && <option disabled>{UNKNOWN}</option>}
      {entity.options.map((option) => (
        <option key={option}>{option}</option>
      ))}
    </select>
  );
}

export function PressButton({ entity }: ControlProps<"button">): VNode {
  return (
    <button aria-label={`Press ${entity.name}`} onClick={() => command(entity.id, true)}>
      Press
    </button>
  );
}

export function LastEvent({ entity }: ControlProps<"event">): VNode {
  const last = useStore(lastEvents)[entity.id];
  return (
    <span class="value" aria-live="polite">
      {last?.event ?? UNKNOWN}
      {last && <span class="unit"> at {last.at.toLocaleTimeString()}</span>}
    </span>
  );
}
