/** The recovery image: it gets on the network and takes a new main image, where there is no room for two. */
import { deviceId } from "./core/system/identity.js";
import { createServices } from "./core/services.js";
import { VERSION } from "./core/system/version.js";
import { HTTP_SERVICE } from "./links/http/part.js";
import { advertise } from "./network/mdns.js";
import { Portal } from "./network/portal.js";
import { Station } from "./network/station.js";
import type { BasePlatform } from "./platform/platform.js";
import { holdBoard } from "./recovery/board.js";
import { MainInstaller } from "./links/recovery/installer.js";
import { startRecoveryHttp } from "./links/recovery/part.js";

export function startRecovery(platform: BasePlatform): void {
  const services = createServices(platform);
  const { lifecycle, log, status } = services;
  const { mac } = platform.system;
  lifecycle.passOnPowerCut();
  const hasButton = holdBoard(services, platform.io);
  log.info("system", `Wattlet ${VERSION} recovery, after ${lifecycle.reason}`);
  status.setFault("recovery", true);
  const updater = new MainInstaller(services, platform, hasButton);
  if (lifecycle.restarting) return;

  const station = new Station(services, platform.wifi);
  const portal = new Portal(services, platform);
  if (!lifecycle.safeMode) advertise(services, platform, () => [HTTP_SERVICE]);
  if (updater.handover.accessPoint) portal.openForAWhile();
  startRecoveryHttp({
    ...services,
    platform,
    identity: { id: deviceId(mac), mac },
    station,
    portal,
    updater,
  });
}
