/** Types are not checked when an extension is loaded, and what it declares ends up in topics and pages. */
import { Refusal } from "../../../core/data/errors.js";
import { frozen } from "../../../core/data/frozen.js";
import { quote, shorten } from "../../../core/data/text.js";
import type { Description, Value } from "../../../core/entities/description.js";

const MAX_TEXT_LENGTH = 255;
/** They are taken by topics and by the WebSocket's frames. */
const RESERVED_IDS = frozen(["availability", "type", "get", "reset"]);

const NEEDED: Readonly<Record<string, readonly string[]>> = frozen({
  sensor: [],
  binary_sensor: [],
  switch: [],
  light: [],
  button: [],
  number: ["min", "max", "step"],
  select: ["options"],
  event: ["options"],
  text: ["maxBytes"],
  climate: ["min", "max", "step", "modes"],
  cover: [],
});

export function checked<D extends Description>(description: D): D {
  const { id, kind } = description;
  if (
    typeof id !== "string" ||
    !/^[a-z][a-z\d_]{0,31}$/.test(id) ||
    (RESERVED_IDS as readonly string[]).includes(id)
  )
    throw new Refusal(`${quote(id)} cannot be an id: use up to 32 small letters, digits and underscores`);
  if (!Object.hasOwn(NEEDED, kind)) throw new Refusal(`${id}: there is no kind ${quote(kind)}`);
  const missing = ["name", ...NEEDED[kind]!].find((key) => !(key in description));
  if (missing) throw new Refusal(`${id}: needs ${missing}`);
  return description;
}

/** What is not a finite number, a boolean or text is unknown. */
export function plainValue(value: unknown): Value {
  if (typeof value === "string") return shorten(value, MAX_TEXT_LENGTH);
  return typeof value === "boolean" || Number.isFinite(value) ? (value as Value) : null;
}
