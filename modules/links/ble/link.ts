/** Picks the radio's role, and starts it if there is memory for it. */
import { json, type Response } from "../../core/http/response.js";
import type { Services } from "../../core/services.js";
import type { Device } from "../../firmware/device.js";
import type { Ble } from "../../platform/ble.js";
import type { Profile } from "../../profiles/profile.js";
import { offerProxy } from "../shared/api-proxy.js";
import { BleClient } from "./client.js";
import { BleProxy } from "./proxy.js";
import { BleServer } from "./server.js";

/** An estimate: 55 KB for the controller, the host and the table, and 25 KB left for sockets and an update. */
const BLE_MEMORY = 80_000;

export interface BleRole {
  /** Set once the radio has started. */
  running?: true;
  start(device: Device): void;
}

/** Declares the role's entities, so that rules find them. The radio starts later, after Wi-Fi. */
export function prepareBle(services: Services, ble: Ble, profile: Profile): BleRole | undefined {
  const { lifecycle, log, settings } = services;
  const { role, thermometers } = settings.get("ble");
  watch(services, ble, role + thermometers);
  if (role === "off" || lifecycle.safeMode) {
    ble.release();
    return undefined;
  }
  if (role === "server" ? profile.ble?.peers : profile.ble?.services)
    log.warn("ble", `the profile's ${role === "server" ? "peers" : "services"} need the other ble.role`);
  return role === "server"
    ? new BleServer(services, profile.ble)
    : new BleClient(services, profile.ble?.peers);
}

function watch({ lifecycle, settings, status }: Services, ble: Ble, running: string): void {
  // Whatever the role, or a former owner's phone would get in once the role is the default again.
  status.milestones.subscribe((milestone) => milestone === "reset" && ble.forgetBonds());
  settings.changes.subscribe((section) => {
    if (section !== "ble") return;
    const { role, thermometers } = settings.get("ble");
    if (role + thermometers !== running) lifecycle.restart("new Bluetooth settings");
  });
}

export function startBle(device: Device, role: BleRole): void {
  const { ble, system } = device.platform;
  const free = system.freeMemory();
  if (free < BLE_MEMORY) {
    ble.release();
    throw new Error(`not started: it needs ${BLE_MEMORY} bytes, and ${free} are free`);
  }
  role.start(device);
  role.running = true;
  updateProxy(device);
}

/** Follows `ble.proxy`. Until that is first on, the proxy takes no memory. An image without esphome has no `BleProxy`. */
export function updateProxy(device: Device): void {
  const wanted = device.settings.get("ble").proxy;
  if (BleProxy && device.bleRole?.running && (wanted || device.bleProxy))
    offerProxy(device, (device.bleProxy ??= new BleProxy(device)), wanted);
}

export function getProxy({ bleProxy, proxies }: Device): Response {
  return json(bleProxy && proxies?.includes(bleProxy) ? bleProxy.report() : { running: false });
}
