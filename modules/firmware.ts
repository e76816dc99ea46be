/** Parts + profile + platform -> running device. */
import { createServices } from "./core/services.js";
import type { SectionName } from "./core/settings/sections.js";
import { attempt } from "./core/system/attempt.js";
import { deviceId } from "./core/system/identity.js";
import { VERSION } from "./core/system/version.js";
import { Updater } from "./core/update/updater.js";
import type { Device, OwnCode, Starting } from "./firmware/device.js";
import { assemble, type Image } from "./firmware/image.js";
import { reportLeftOut } from "./firmware/left-out.js";
import { followProfile, profileToRun } from "./firmware/profile.js";
import { connectParts, startParts } from "./firmware/start-parts.js";
import { startConnectivity } from "./network/connectivity.js";
import { TimeSync } from "./network/time-sync.js";
import { LEFT_OUT, PARTS } from "./parts.js";
import type { Platform } from "./platform/platform.js";
import { ProfileChoice } from "./profiles/choice.js";

export const IMAGE = assemble(PARTS, LEFT_OUT);

function tellParts(this: Device, section: SectionName): void {
  for (const { onSettings, safeMode = 0 } of this.image.parts)
    if (this.lifecycle.safeModeStep <= safeMode) onSettings?.(this, section);
}

/** Hardware comes before any radio. */
export function startFirmware(
  platform: Platform,
  extensions: readonly OwnCode[] = [],
  image: Image = IMAGE,
): void {
  const services = createServices(platform, image.sections, image.resetPlan);
  const { lifecycle, log, status } = services;
  const { catalog } = image;
  const { mac } = platform.system;
  const profile = attempt(services, "profile", () => profileToRun(services, platform, image)) ?? catalog.bare;
  const starting: Starting<Device> = Object.assign(services, {
    platform,
    image,
    extensions,
    identity: { id: deviceId(mac), mac, model: profile.name, vendor: profile.vendor },
    profiles: new ProfileChoice(services, catalog, profile, platform.io),
    resting: lifecycle.minimal,
  });
  log.info("system", `Wattlet ${VERSION} on ${profile.id}, after ${lifecycle.reason}`);
  status.setFault("safe mode", lifecycle.safeMode);
  const started = startParts(starting, image.parts, image.wiringOf(profile));
  for (const part of image.leftOut) reportLeftOut(services, part);

  const device: Device = Object.assign(starting, {
    updater: new Updater(services, platform),
    // Not contained: with no network nothing could repair the device, so it is better restarted.
    ...startConnectivity(services, platform, image.parts),
  });
  // The day's total and a broker's certificate need the date.
  if (!lifecycle.minimal) new TimeSync(services, platform.lan);
  followProfile(device);
  device.settings.changes.subscribe(tellParts, device);
  connectParts(device, started);
}
