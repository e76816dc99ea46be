/** Profile + platform -> running device. Only this and `firmware/` know both the features and the links. */
import { createServices } from "./core/services.js";
import type { Extension } from "./features/automation/extensions/api.js";
import { startExtensions } from "./features/automation/extensions/host.js";
import { startRules } from "./features/automation/rules/rules.js";
import { attempt } from "./firmware/attempt.js";
import { startFeatures } from "./firmware/features.js";
import { startLinks } from "./firmware/links.js";
import { profileToRun } from "./firmware/profile.js";
import { prepareBle, startBle } from "./links/ble/link.js";
import type { Platform } from "./platform/platform.js";
import { BARE } from "./profiles/catalog.js";
import { ProfileChoice } from "./profiles/choice.js";

/** Hardware comes before any radio, and every entity before the rules that watch it. */
export function startFirmware(platform: Platform, extensions: readonly Extension[] = []): void {
  const services = createServices(platform);
  const profile = attempt(services, "profile", () => profileToRun(services, platform)) ?? BARE;
  const profiles = new ProfileChoice(services, profile, platform.io);
  const hardware = startFeatures(services, platform, profiles);
  const ble = attempt(services, "ble", () => prepareBle(services, platform.ble, profile));
  if (!services.lifecycle.safeMode) {
    const automation = { services, lan: platform.lan, uart: hardware.uart };
    startExtensions(automation, extensions);
    attempt(services, "rules", () => startRules(automation));
  }
  const device = startLinks(services, platform, profiles, hardware);
  if (ble) attempt(services, "ble", () => startBle(device, ble));
}
