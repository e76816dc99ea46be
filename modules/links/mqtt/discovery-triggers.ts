/** A button's presses as device triggers, beside its event entity and on the same topic. */
import { frozen } from "../../core/data/frozen.js";
import type { Description } from "../../core/entities/description.js";
import type { Topics } from "./topics.js";

const PLATFORM = "device_automation";
/** Home Assistant has a translation for each of these types, and for the subtypes `button_1` to `button_6`. */
const TYPES: Readonly<Record<string, string>> = frozen({
  single: "button_short_press",
  double: "button_double_press",
  triple: "button_triple_press",
  long: "button_long_press",
});

/** Members of `cmps`, each after a comma. No entity's id has a hyphen. */
export function* triggerPieces(description: Description, topics: Topics): Generator<string, void> {
  if (description.kind !== "event" || description.deviceClass !== "button") return;
  const { id, options } = description;
  const number = /^button(\d*)$/.exec(id)?.[1];
  for (const press in TYPES) {
    if (!options.includes(press)) continue;
    const trigger = {
      p: PLATFORM,
      atype: "trigger",
      type: TYPES[press],
      stype: number === undefined ? id : `button_${number || 1}`,
      t: topics.state(id),
      val_tpl: "{{value_json.event_type}}",
      pl: press,
    };
    yield `,"${id}-${press}":${JSON.stringify(trigger)}`;
  }
}

/** For an event that is gone. Only its id is still known, and withdrawing a trigger that it never had does no harm. */
export function* withdrawnTriggerPieces(id: string): Generator<string, void> {
  for (const press in TYPES) yield `,"${id}-${press}":{"p":"${PLATFORM}"}`;
}
