/** What Home Assistant demands of an entity, over MQTT and the ESPHome API alike. */
import type { Description, NumberDescription } from "../../core/entities/description.js";

/** One without a name is known only by its id, and would overwrite what Home Assistant has. */
export function isListed({ name, partOf, alsoAlone }: Description): boolean {
  return name !== undefined && (!partOf || alsoAlone === true);
}

/** It refuses a sensor or a binary sensor that is a setting. */
export function categoryOf({ kind, category }: Description): Description["category"] {
  return category && kind.endsWith("sensor") ? "diagnostic" : category;
}

/** Where it shows °F, it sends 70 as 21.111, which a whole number would refuse. */
export function needsRounding({ deviceClass, step }: NumberDescription): boolean {
  return deviceClass === "temperature" && step === 1;
}
