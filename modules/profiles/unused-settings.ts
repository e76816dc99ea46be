import { RELAY_SECTIONS } from "../core/feature-settings.js";
import type { SectionName } from "../core/settings/sections.js";
import type { Profile } from "./schema.js";

/** The sections of the settings that mean nothing on this board. */
export function unusedSettings(profile: Profile): SectionName[] {
  const { relays, buttons, indicator, meter } = profile;
  const unused: SectionName[] = RELAY_SECTIONS.slice(profile.cover ? 0 : relays.length);
  unused.push(profile.thermostat ? "relay" : "thermostat");
  if (!profile.cover) unused.push("cover");
  if (buttons.length === 0 || relays.length === 0) unused.push("button");
  if (!indicator) unused.push("indicator");
  if (!profile.fan && !profile.tuya?.fan) unused.push("fanTopics");
  if (!profile.utility) unused.push("meter");
  if (!meter) unused.push("calibration");
  if (!meter && !profile.ntc) unused.push("protection");
  return unused;
}
