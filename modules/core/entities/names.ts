/** The names that the owner has given to entities. */
import { Refusal } from "../data/errors.js";
import { frozen, thawed } from "../data/frozen.js";
import { memberOf, type JsonObject } from "../data/json.js";
import { checkOneLine } from "../settings/checks.js";
import type { Settings } from "../settings/settings.js";
import { encodeText, quote } from "../data/text.js";
import type { Description } from "./description.js";
import type { Entity } from "./entities.js";

/** By entity id. A change makes a new object. */
export type Names = Readonly<JsonObject> | undefined;

/** Of all names and their ids, as JSON. They stay in the heap. */
const MAX_BYTES = 1500;
/** The entities that take their relay's name: always, where a meter measures just that relay, and where it has one channel too. */
const OF_RELAY = " countdown power_on auto_off ";
const OF_CHANNEL = " current power energy energy_export protection ";
const OF_METER = " energy_today energy_yesterday energy_month cost_today cost_month ";

/** Empty text clears a name, as null does. */
function expand(patch: JsonObject): JsonObject {
  const expanded: JsonObject = {};
  for (const id in patch) {
    const name = patch[id];
    if (id.length > 48 || !/^[a-z]\w*$/.test(id) || id in Object.prototype)
      throw new Refusal(`names: ${quote(id)} is not an entity's id`);
    expanded[id] = typeof name === "string" && name.trim() === "" ? null : name;
  }
  return expanded;
}

function check(values: JsonObject): void {
  if (encodeText(JSON.stringify(values)).length > MAX_BYTES)
    throw new Refusal(`names: longer than ${MAX_BYTES} bytes together; shorten or clear some`);
}

export const NAMES_SECTION = frozen({
  type: "object",
  label: "Names",
  fields: {},
  anyKey: { type: "text", maxBytes: 40, refine: checkOneLine },
  expand,
  check,
});

export function namesIn(settings: Settings): Names {
  return settings.stored("names");
}

/** What the owner has called it, or its outlet. Undefined if neither has a name. */
export function givenName(
  { id, name }: Description,
  names: Names,
  all: readonly Entity[],
): string | undefined {
  if (!names) return undefined;
  const given = memberOf(names, id);
  if (given !== undefined) return given as string;
  let end = id.length;
  while (id[end - 1]! <= "9") end--;
  const outlet = names[`relay${id.slice(end)}`] as string | undefined;
  const word = ` ${id.slice(0, end)} `;
  if (!outlet) return undefined;
  const has = (other: string): boolean => all.some(({ description }) => description.id === other);
  const belongs = OF_CHANNEL.includes(word)
    ? has("power2") || !has("relay2")
    : OF_METER.includes(word)
      ? !has("power2") && !has("relay2")
      : OF_RELAY.includes(word);
  if (!belongs) return undefined;
  // Among several, its own name ends in the outlet's number.
  const own = name.at(-1)! <= "9" ? name.slice(0, name.lastIndexOf(" ")) : name;
  return `${outlet} ${own.toLowerCase()}`;
}

/** For links that show a description whole. */
export function named(
  description: Description,
  settings: Settings,
  all: readonly Entity[],
): Description & { defaultName?: string } {
  const name = givenName(description, namesIn(settings), all);
  return name ? { ...thawed(description), name, defaultName: description.name } : thawed(description);
}
