import type { Services } from "../core/services.js";
import type { Platform } from "../platform/platform.js";
import { advertise, type Offered } from "./mdns.js";
import { Portal } from "./portal.js";
import { Station } from "./station.js";
import { keepTime } from "./time-sync.js";

export interface Connectivity {
  readonly station: Station;
  readonly portal: Portal;
}

export function startConnectivity(services: Services, platform: Platform, offered: Offered): Connectivity {
  const station = new Station(services, platform.wifi);
  // Before all that uses the network, so that the access point is out of its way by then.
  const portal = new Portal(services, platform);
  if (!services.lifecycle.safeMode) advertise(services, platform, offered);
  // The day's total and a broker's certificate need the date.
  if (!services.lifecycle.minimal) keepTime(services, platform.lan);
  return { station, portal };
}
