import { numbered, type Description } from "../../core/entities/description.js";

/** Like `numbered`, but among several the first is named with its number too. Its id stays bare. */
export function ofOutlet<D extends Description>(description: D, index: number, outlets: number): D {
  return index === 0 && outlets > 1
    ? { ...description, name: `${description.name} 1` }
    : numbered(description, index);
}
