import type { VNode } from "preact";
import { command, entities, state } from "../device/connection.js";
import type { Entity } from "../device/types.js";
import { useStore } from "../store.js";
import { Switch, type ControlProps } from "./basic.js";
import { useSlider } from "./slider.js";

export function LightControl({ entity, value }: ControlProps<"light">): VNode {
  const brightness = useStore(entities).find(({ id }) => id === entity.parts?.brightness);
  return (
    <div class="stack">
      <Switch entity={entity} value={value} />
      {brightness?.kind === "number" && <Dimmer entity={brightness} />}
    </div>
  );
}

export function Dimmer({
  entity: { id, name, min, max, step },
}: {
  entity: Entity & { kind: "number" };
}): VNode {
  const slider = useSlider(Number(useStore(state)[id] ?? min), (value) => command(id, value));
  return (
    <input
      {...slider}
      aria-label={name}
      aria-valuetext={`${Math.round((100 * slider.value) / max)} %`}
      min={min}
      max={max}
      step={step}
    />
  );
}
