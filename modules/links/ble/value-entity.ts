import type { Description } from "../../core/entities/description.js";
import { isText, MAX_VALUE_BYTES, rangeOf, type BinaryFormat } from "./binary-value.js";

/** The kind of entity through which a typed value is set. */
export function settableAs(id: string, name: string, format: BinaryFormat, factor = 1): Description {
  if (format.type === "boolean") return { id, name, kind: "switch" };
  // Bytes are typed as hex, perhaps with spaces between.
  if (isText(format))
    return { id, name, kind: "text", maxBytes: format.type === "bytes" ? 255 : MAX_VALUE_BYTES };
  const { min, max, integer } = rangeOf(format);
  return { id, name, kind: "number", min: min * factor, max: max * factor, step: integer ? factor : 0.001 };
}
