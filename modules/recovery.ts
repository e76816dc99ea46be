/** The recovery image: it gets on the network and takes a new main image, where there is no room for two. */
import { frozen } from "./core/data/frozen.js";
import { createBaseServices } from "./core/services.js";
import { DEVICE_SECTIONS, PORTAL } from "./core/settings/device-sections.js";
import type { SectionTable } from "./core/settings/sections.js";
import { deviceId } from "./core/system/identity.js";
import { VERSION } from "./core/system/version.js";
import buttons from "./features/buttons/part.js";
import indicator from "./features/indicator/part.js";
import switching from "./features/switching/part.js";
import type { Starting } from "./firmware/device.js";
import type { Part } from "./firmware/part.js";
import { connectParts, startParts } from "./firmware/start-parts.js";
import { NO_WIRING, WIRING, type StoredWiring } from "./firmware/wiring.js";
import http from "./links/http/part.js";
import { MainInstaller } from "./links/recovery/installer.js";
import recovery, { type RecoveryDevice } from "./links/recovery/part.js";
import { startConnectivity } from "./network/connectivity.js";
import type { BasePlatform } from "./platform/platform.js";

export const PARTS: readonly Part<RecoveryDevice>[] = frozen([switching, indicator, buttons, http, recovery]);
const IMAGE = frozen({ routes: PARTS.flatMap(({ routes = [] }) => routes) });
const SECTIONS: SectionTable = frozen(
  Object.assign({ portal: PORTAL }, DEVICE_SECTIONS, ...PARTS.map(({ settings }) => settings)),
);
const UNKNOWN_BOARD: StoredWiring = frozen({ ...NO_WIRING, reset: { keep: [], erase: [] } });

export function startRecovery(platform: BasePlatform): void {
  const services = createBaseServices(platform, SECTIONS);
  const { lifecycle, log, records, status } = services;
  const { mac } = platform.system;
  // After so many crashes, a pin may be their cause.
  const wiring = (!lifecycle.minimal && (records.read(WIRING) as StoredWiring | undefined)) || UNKNOWN_BOARD;
  const starting: Starting<RecoveryDevice> = Object.assign(services, {
    platform,
    image: IMAGE,
    identity: { id: deviceId(mac), mac },
    resetPlan: wiring.reset,
    resting: true,
  });
  lifecycle.passOnPowerCut();
  log.info("system", `Wattlet ${VERSION} recovery, after ${lifecycle.reason}`);
  const started = startParts(starting, PARTS, wiring);
  const updater = new MainInstaller(
    starting,
    platform,
    wiring.buttons.length > 0 && started.includes(buttons),
  );
  if (lifecycle.restarting) return;
  status.setFault("recovery", true);
  connectParts(
    Object.assign(starting, { updater, ...startConnectivity(starting, platform, PARTS) }),
    started,
  );
}
