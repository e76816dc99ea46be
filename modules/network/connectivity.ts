import type { BaseServices } from "../core/services.js";
import type { BasePlatform } from "../platform/platform.js";
import { advertise, type Announcer } from "./mdns.js";
import { Portal } from "./portal.js";
import { Station } from "./station.js";

export interface Connectivity {
  readonly station: Station;
  readonly portal: Portal;
}

export function startConnectivity(
  services: BaseServices,
  platform: BasePlatform,
  parts: readonly Announcer[],
): Connectivity {
  const station = new Station(services, platform.wifi);
  // Before all that uses the network, so that the access point is out of its way by then.
  const portal = new Portal(services, platform);
  if (!services.lifecycle.safeMode) advertise(services, platform, parts);
  return { station, portal };
}
