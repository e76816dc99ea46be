/** From what was typed into a section's form to what the device is sent. */
import type { Entity, SectionValues, SettingField, SettingSection, Value } from "../../device/types.js";
import { zoneFromTyped } from "../../time-zone.js";
import { readSeconds, readTyped, toTyped } from "../../ui/numbers.js";
import type { Labels } from "../../ui/wording.js";

export type Edits = Record<string, Value | undefined>;
/** The board's rated limits, by the key of the setting that may only lower each. */
export type Ratings = Readonly<Record<string, number | undefined>>;

export function labelsOf({ id, label, fields }: SettingSection): Labels {
  return Object.fromEntries([[id, label], ...fields.map((field) => [`${id}.${field.key}`, field.label])]);
}

/** Sections of one name, as each relay has, get their number. */
export function numberSections(sections: readonly SettingSection[]): SettingSection[] {
  return sections.map((section) => {
    const shared = sections.some((other) => other !== section && other.label === section.label);
    const has = (suffix: number): boolean => sections.some(({ id }) => id === `${section.id}${suffix}`);
    // Beside a first of its own, the bare name is the whole board's.
    const number = /\d+$/.exec(section.id)?.[0] ?? (shared || (has(2) && !has(1)) ? 1 : "");
    return number && !/\d$/.test(section.label)
      ? { ...section, label: `${section.label} ${number}` }
      : section;
  });
}

export function withRating(field: SettingField, rated: number | undefined): SettingField {
  if (rated === undefined) return field;
  return {
    ...field,
    help: `This board's rated limit of ${toTyped(rated)} ${field.unit} always applies. 0 leaves only that.`,
  };
}

const SECONDS_IN: Readonly<Record<string, number>> = { s: 1, min: 60 };

function numberFor(field: SettingField, typed: string, rated = Infinity): string | null {
  // An emptied number goes back to its default.
  if (typed.trim() === "") return null;
  const seconds = field.unit && SECONDS_IN[field.unit];
  const value = seconds ? readSeconds(typed, field, seconds) / seconds : readTyped(typed, field);
  if (value > rated)
    throw new Error(
      `${field.label}: this board is rated for ${toTyped(rated)} ${field.unit}. Type that or less.`,
    );
  return String(value);
}

/** The device saves any id, and stops heating. A probe may be plugged in later, and stands in for the default. */
export function checkSensor(typed: string, all: readonly Entity[]): void {
  const id = typed.trim().toLowerCase().split(".")[0]!;
  if (!/^(probe|temperature$|$)/.test(id) && !all.some((entity) => entity.id === id))
    throw new Error(
      `Temperature entity: this device has no “${typed.trim()}”. For another device's sensor, use the MQTT topic.`,
    );
}

export function patchFor(
  section: SettingSection,
  saved: SectionValues,
  edits: Edits,
  ratings: Ratings = {},
): Edits {
  const patch = { ...edits };
  for (const field of section.fields) {
    const typed = patch[field.key];
    // The device reads degrees itself, with their N, S, E or W.
    if (field.type === "number" && field.unit !== "°" && typeof typed === "string")
      patch[field.key] = numberFor(field, typed, ratings[field.key]);
  }
  if (section.id === "time" && typeof patch.zone === "string") patch.zone = zoneFromTyped(patch.zone);
  // The device takes the rescue Wi-Fi's choice only together with the password.
  if (section.id === "auth" && patch.password) patch.accessPoint ??= saved.accessPoint;
  return patch;
}
