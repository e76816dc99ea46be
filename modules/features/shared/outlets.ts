import { numbered, type Description } from "../../core/entities/description.js";

/** Over ESPHome, Home Assistant knows an entity by its name, so that link goes on using the one that was released. */
export function renamed<D extends Description>(description: D, ending: string): D {
  return { ...description, name: description.name + ending, formerName: description.name };
}

/** Like `numbered`, but among several the first is named with its number too. Its id stays bare. */
export function ofOutlet<D extends Description>(description: D, index: number, outlets: number): D {
  return index === 0 && outlets > 1 ? renamed(description, " 1") : numbered(description, index);
}
