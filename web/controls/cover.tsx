import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Parts } from "../../modules/core/entities/description.js";
import { command } from "../device/connection.js";
import type { ControlProps } from "./basic.js";

export function CoverControl({ entity: { id, name }, value }: ControlProps<"cover">): VNode {
  const { position, operation } = (value ?? {}) as Parts;
  const [dragged, setDragged] = useState<number>();
  return (
    <div class="stack">
      <p class="value">
        {position}
        <span class="unit"> % open{operation !== "idle" && `, ${operation}`}</span>
      </p>
      <input
        type="range"
        aria-label={`${name}: position`}
        value={dragged ?? Number(position)}
        onInput={(event) => setDragged(event.currentTarget.valueAsNumber)}
        onChange={(event) => {
          command(id, { position: event.currentTarget.valueAsNumber });
          setDragged(undefined);
        }}
      />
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
