/** Starts the network, and the links that run over it or the serial port. */
import { deviceId } from "../core/system/identity.js";
import type { Services } from "../core/services.js";
import type { Settings } from "../core/settings/settings.js";
import { layoutOf, Updater } from "../core/update/updater.js";
import type { Device, Hardware } from "./device.js";
import { esphomeServices } from "../links/esphome/about.js";
import { startEsphomeLink } from "../links/esphome/link.js";
import { startHttpLink } from "../links/api/part.js";
import { HTTP_SERVICE } from "../links/http/part.js";
import { startSerialImprov } from "../links/improv/serial.js";
import { MqttLink } from "../links/mqtt/link.js";
import { startConnectivity } from "../network/connectivity.js";
import type { Service } from "../platform/network.js";
import type { Platform } from "../platform/platform.js";
import type { ProfileChoice } from "../profiles/choice.js";
import { attempt } from "./attempt.js";
import { keepWiring } from "./wiring.js";

export function startLinks(
  services: Services,
  platform: Platform,
  profiles: ProfileChoice,
  hardware: Hardware,
): Device {
  const { mac } = platform.system;
  const profile = profiles.chosen;
  // The services are inherited, since a copy of each would take heap.
  const device: Device = Object.assign(Object.create(services) as Services, {
    ...hardware,
    platform,
    profiles,
    identity: { id: deviceId(mac), mac, model: profile.name, vendor: profile.vendor },
    updater: new Updater(services, platform),
    // Not contained: with no network nothing could repair the device, so it is better restarted.
    ...startConnectivity(services, platform, offeredServices),
  });
  services.status.changes.subscribe(() => profiles.restartIfDue(device.portal.inSetup));
  if (layoutOf(platform.update) === "recovery")
    attempt(services, "wiring", () => keepWiring(services, profiles));
  attempt(services, "http", () => startHttpLink(device));
  if (services.lifecycle.minimal) return device;
  attempt(services, "improv", () => startSerialImprov(device));
  if (!services.lifecycle.safeMode) attempt(services, "esphome", () => startEsphomeLink(device));
  attempt(services, "mqtt", () => new MqttLink(services, platform, device.identity));
  return device;
}

function offeredServices(mac: string, settings: Settings): Service[] {
  return [HTTP_SERVICE, ...esphomeServices(mac, settings)];
}
