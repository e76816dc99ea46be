/** An entity's state, as the text of its topic. */
import type { Entities, Entity } from "../../core/entities/entities.js";

function unknownPayload(kind: string): string {
  // Home Assistant logs an error for a vacuum's state that is not JSON.
  if (kind === "vacuum") return '{"state":null}';
  // Another state in JSON has no word for unknown. An empty payload takes it off the broker.
  return ["climate", "cover", "update"].includes(kind) ? "" : "None";
}

export function payloadOf({ value, description, unavailable }: Entity, entities: Entities): string {
  if (unavailable) return unknownPayload(description.kind);
  if (description.words) return description.words[Number(value)] ?? "None";
  if (typeof value === "number") return `${value}`;
  // Home Assistant reads a vacuum's suction only from its state.
  if (description.kind === "vacuum")
    return JSON.stringify({
      ...(value as object),
      fan_speed: entities.read(description.parts.suction ?? ""),
    });
  if (value === null || (value === "" && description.kind !== "text")) return "None";
  if (typeof value === "boolean") return value ? "ON" : "OFF";
  return typeof value === "object" ? JSON.stringify(value) : `${value}`;
}
