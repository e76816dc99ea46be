/** A part with a fan that oscillates and a lamp that dims, behind a chip that can fall silent, and a sensor of words. */
import { IMAGE } from "../../../modules/firmware.js";
import { assemble } from "../../../modules/firmware/image.js";
import { startFallible } from "./failing.js";

function addEntities(entities) {
  const echo = (description, initial) => {
    const entity = entities.add({ name: description.id, ...description }, initial, {
      set: (value) => entity.report(value),
    });
  };
  const number = { kind: "number", step: 1 };
  const chip = entities.add({ id: "chip", name: "Chip", kind: "binary_sensor" }, true);
  entities.behind(chip, () => {
    echo({ id: "lamp", kind: "light", parts: { brightness: "dim" } }, false);
    echo({ ...number, id: "dim", min: 10, max: 1000, partOf: "lamp", alsoAlone: true }, 500);
    echo({ id: "blower", kind: "fan", speeds: 3, parts: { level: "gear", oscillation: "swing" } }, true);
    echo({ ...number, id: "gear", min: 0, max: 3, partOf: "blower" }, 1);
    echo({ id: "swing", kind: "switch", partOf: "blower" }, false);
  });
  echo({ id: "bulb", kind: "light" }, true);
  entities.add({ id: "mood", name: "Mood", kind: "sensor", options: ["calm", "wild"] }, "calm");
  return chip;
}

/** `rig.chip` is the lifeline. */
export function startLampFan(options) {
  const rig = startFallible(options);
  const part = {
    name: "lamp-fan",
    kind: "feature",
    start: ({ entities }) => (rig.chip = addEntities(entities)),
  };
  rig.reboot({ image: assemble([...IMAGE.parts, part]) });
  return rig;
}
