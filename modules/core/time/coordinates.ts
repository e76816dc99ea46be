import { Refusal } from "../data/errors.js";
import type { JsonObject } from "../data/json.js";
import { quote } from "../data/text.js";

/** Of degrees, minutes and seconds, of which the last two may be left out. NaN if `parts` are not such. */
export function degreesFrom(parts: readonly string[]): number {
  const [degrees = NaN, minutes = 0, seconds = 0] = parts.map(Number);
  return parts.length < 4 && minutes < 60 && seconds < 60 ? degrees + minutes / 60 + seconds / 3600 : NaN;
}

/** `sides` are the letters of the positive and the negative side. Empty text is null, which clears a setting. */
function readDegrees(typed: string, sides: string, path: string): number | null {
  const text = typed.trim().toUpperCase().replaceAll(",", ".").replace("\u2212", "-");
  if (text === "") return null;
  const [, before = "", digits = "", after = ""] = /^([A-Z+-]?) *(\d[^A-Z+-]*)([A-Z]?)$/.exec(text) ?? [];
  const side = before + after;
  const parts = digits
    .replace(/[°º˚'"′″’”]/g, " ")
    .trim()
    .split(/\s+/);
  const degrees = degreesFrom(parts);
  // Only the last part may have decimals: "52.5, 13.4" is two coordinates.
  const sound = !parts.slice(0, -1).join().includes(".");
  if (!(digits && sound && degrees >= 0 && side.length < 2 && `+-${sides}`.includes(side)))
    throw new Refusal(`${path}: must be degrees, such as 52.52 or 33°52' ${sides[1]}, not ${quote(typed)}`);
  const sign = side === "-" || side === sides[1] ? -1 : 1;
  return Math.round(sign * degrees * 1e6) / 1e6;
}

/** Turns a latitude and a longitude as people type them into numbers. */
export function readCoordinates(patch: JsonObject): JsonObject {
  const read = { ...patch };
  for (const key of ["latitude", "longitude"]) {
    const typed = patch[key];
    if (typeof typed === "string")
      read[key] = readDegrees(typed, key === "latitude" ? "NS" : "EW", `time.${key}`);
  }
  return read;
}
