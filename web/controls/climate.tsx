import type { VNode } from "preact";
import type { Parts } from "../../modules/core/entities/description.js";
import { command } from "../device/connection.js";
import { Row } from "../ui/layout.js";
import { NumberInput, Select, type ControlProps } from "./basic.js";
import { formatNumber, UNKNOWN } from "./format.js";

const ACTIONS: Readonly<Record<string, string>> = {
  off: " · switched off",
  idle: " · idle",
  heating: " · heating",
  cooling: " · cooling",
  drying: " · drying",
  fan: " · fan only",
};

export function ClimateControl({ entity, value }: ControlProps<"climate">): VNode {
  const { id, min, max, step } = entity;
  const parts = (value ?? {}) as Parts;
  const target = Number(parts.target);
  const unknown = typeof parts.target !== "number";
  const nudge = (by: number): void =>
    command(id, { target: Math.max(min, Math.min(max, target + by * Math.max(step, 0.5))) });
  const choices = [
    ["mode", "Mode", entity.modes],
    ["fanMode", "Fan", entity.fanModes],
    ["swingMode", "Swing", entity.swingModes],
    ["preset", "Preset", entity.presets],
  ] as const;

  return (
    <div>
      <p class="value">
        {typeof parts.current === "number" ? formatNumber(parts.current, 1) : UNKNOWN}
        <span class="unit"> °C now{ACTIONS[String(parts.action)]}</span>
      </p>
      <Row name="Target">
        <span class="inline">
          <button disabled={unknown} aria-label="Cooler" onClick={() => nudge(-1)}>
            −
          </button>
          <NumberInput
            entity={{ id: `${id}.target`, name: "Target", kind: "number", min, max, step, writable: true }}
            value={parts.target ?? null}
          />
          <button disabled={unknown} aria-label="Warmer" onClick={() => nudge(1)}>
            +
          </button>
        </span>
      </Row>
      {choices.map(
        ([part, name, options]) =>
          options && (
            <Row key={part} name={name}>
              <Select
                entity={{ id: `${id}.${part}`, name, kind: "select", options, writable: true }}
                value={parts[part] ?? null}
              />
            </Row>
          ),
      )}
    </div>
  );
}
