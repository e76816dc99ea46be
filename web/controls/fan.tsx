import type { VNode } from "preact";
import { command, state } from "../device/connection.js";
import { useStore } from "../store.js";
import type { ControlProps } from "./basic.js";
import { UNKNOWN } from "./format.js";
import { useSlider } from "./slider.js";

const LID = "openclose";

/** A vertical slider, with a segment for each speed and one below them for off, and a button for each thing that the fan can also do. */
export function FanControl({ entity: { id, name, speeds, parts } }: ControlProps<"fan">): VNode {
  const values = useStore(state);
  const reported = Number(values[parts.level] ?? 0);
  const slider = useSlider(reported, (value) => command(parts.level, value));
  const level = slider.value;
  const stopped = values[parts.level] === null ? UNKNOWN : "Off";
  const { direction, preset, oscillation } = parts;

  return (
    <div class="fan">
      <div class="fan-slider" style={{ "--share": level / speeds, "--steps": speeds }}>
        <span class="off" aria-hidden="true">
          Off
        </span>
        <input
          {...slider}
          aria-label="Speed"
          aria-orientation="vertical"
          aria-valuetext={level ? `${level} of ${speeds}` : stopped}
          min={0}
          max={speeds}
        />
      </div>
      <div class="stack">
        <button
          role="switch"
          class="switch"
          aria-label={name}
          aria-checked={reported > 0}
          onClick={() => command(id, reported === 0)}
        >
          <span class="value">{level ? `${level} / ${speeds}` : stopped}</span>
          <span class="track" />
        </button>
        {direction && (
          <button
            aria-pressed={values[direction] === 1}
            onClick={() => command(direction, 1 - Number(values[direction]))}
          >
            Reverse
          </button>
        )}
        {preset && (
          <button
            aria-pressed={values[preset] === true}
            onClick={() => command(preset, values[preset] !== true)}
          >
            Auto
          </button>
        )}
        {oscillation && (
          <button
            aria-pressed={values[oscillation] === true}
            onClick={() => command(oscillation, values[oscillation] !== true)}
          >
            Oscillate
          </button>
        )}
        {LID in values && <button onClick={() => command(LID, true)}>Lid</button>}
      </div>
    </div>
  );
}
