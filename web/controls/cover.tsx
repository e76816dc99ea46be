import type { VNode } from "preact";
import type { Parts } from "../../modules/core/entities/description.js";
import { command } from "../device/connection.js";
import type { ControlProps } from "./basic.js";
import { useSlider } from "./slider.js";

export function CoverControl({ entity: { id, name }, value }: ControlProps<"cover">): VNode {
  const { position, operation } = (value ?? {}) as Parts;
  const slider = useSlider(Number(position), (to) => command(id, { position: to }));
  return (
    <div class="stack">
      <p class="value">
        {position}
        <span class="unit"> % open{operation !== "idle" && `, ${operation}`}</span>
      </p>
      <input {...slider} aria-label={`${name}: position`} />
      <div class="inline spread">
        {["Close", "Stop", "Open"].map((word) => (
          <button key={word} onClick={() => command(id, { operation: word })}>
            {word}
          </button>
        ))}
      </div>
    </div>
  );
}
