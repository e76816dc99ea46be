/** The settings in an owner's words. The device's own are those that scripts send. */
import { formatDuration, formatNumber } from "../../controls/format.js";
import type { Info, SectionValues, SettingField, SettingSection, Value } from "../../device/types.js";
import { deviceTime } from "../../time-zone.js";

/** By the section without its number, and the key. */
const FIELDS: Readonly<Record<string, Partial<SettingField>>> = {
  "relay.powerOn": {
    label: "Power-on state",
    help: "What the outlet does after a power cut.",
    words: { off: "Off", on: "On", last: "As it was before" },
  },
  "relay.autoOff": {
    label: "Auto-off",
    help: "Switches off this long after every switch-on. You can type 30 min or 2 h; 0 means never.",
  },
  "button.toggle": {
    help: "Waiting tells a single press from a double one.",
    words: { single: "After a short wait", instant: "At once", never: "Never" },
  },
  "input.mode": {
    help: "",
    words: {
      toggle: "Each flip switches over",
      follow: "On is on, off is off",
      button: "It springs back: a push switches",
      detached: "Nothing: it only reports",
    },
  },
  "touch.mode": { help: "", words: { button: "Switches over", detached: "Nothing: it only reports" } },
  "tariff.price": { help: "It applies whenever no other rate does, and may be negative." },
  "tariff.liveHours": {
    help: "For a live price, have Home Assistant set “Price of a kWh”. That goes before all of the above, until it is this old.",
  },
  "cheapest.minutes": { help: "You can type 3 h. 0 turns this off." },
  "cheapest.earliest": { help: "Leave it empty for any time." },
  "time.zone": {
    help: "A place such as Europe/Berlin, a POSIX zone, or an offset such as UTC+1, which has no summer time.",
  },
};

/** `relay` for `relay2`. */
export function familyOf(id: string): string {
  return id.replace(/\d+$/, "");
}

export function wordsFor(section: string, key: string): Partial<SettingField> | undefined {
  return FIELDS[`${familyOf(section)}.${key}`];
}

export function inPlainWords(section: SettingSection): SettingSection {
  const fields = section.fields.map((field) => ({ ...field, ...wordsFor(section.id, field.key) }));
  return { ...section, fields };
}

const MOST_IN_SUMMARY = 3;
const MOST_CHARACTERS = 40;

function describe(
  { label, secret, multiline, unit = "", words }: SettingField,
  value: Value | undefined,
): string {
  if (secret || multiline || String(value).length > MOST_CHARACTERS) return `${label}: set`;
  if (typeof value === "boolean") return `${label}: ${value ? "yes" : "no"}`;
  if (typeof value !== "number") return `${label}: ${words?.[String(value)]?.toLowerCase() ?? String(value)}`;
  if (unit !== "s") return `${label}: ${formatNumber(value)} ${unit}`;
  return `${label}: ${value >= 60 && value % 60 === 0 ? formatDuration(value) : `${formatNumber(value)} s`}`;
}

/** One line for a closed card: what was changed, or else how things stand. */
export function summaryOf({ id, fields }: SettingSection, saved: SectionValues, info: Info): string {
  const { broker, wifi } = info;
  const own: Record<string, string> = {
    device: `${info.name} · ${info.hostname}.local`,
    wifi: wifi.status === "up" ? wifi.ssid : "Not connected",
    auth: info.passwordSet ? "A password is set" : "No password",
    mqtt: broker.status === "unused" ? "Not used" : `${String(saved.url)} · ${broker.status}`,
    time: deviceTime(info),
  };
  const unchanged: Record<string, string> = {
    protection: /\d/.test(id) ? "As under Protection" : "The board's rated limits",
    calibration: "As delivered",
    tariff: "No price",
    cheapest: "Off",
    esphome: "Off",
    update: "No key",
  };
  const changed = fields.filter((field) =>
    field.secret ? field.isSet : (saved[field.key] ?? field.default) !== field.default,
  );
  const usual = fields.filter((field) => !field.secret && (field.default ?? "") !== "");
  const list = (shown: readonly SettingField[]): string =>
    shown
      .slice(0, MOST_IN_SUMMARY)
      .map((field) => describe(field, saved[field.key] ?? field.default))
      .join(" · ") + (shown.length > MOST_IN_SUMMARY ? " …" : "");
  return (
    own[id] ??
    (list(changed) ||
      unchanged[familyOf(id).replace("Total", "")] ||
      list(usual.filter((field) => field.default !== 0).slice(0, 2)) ||
      "Not set")
  );
}
