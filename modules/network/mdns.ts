import { hostnameOf } from "../core/system/identity.js";
import type { Services } from "../core/services.js";
import type { Settings } from "../core/settings/settings.js";
import type { Closable } from "../platform/io.js";
import type { Service } from "../platform/network.js";
import type { BasePlatform, Platform } from "../platform/platform.js";

const SEARCH_MS = 2000;
const MAX_BROKERS = 8;

/** The services to announce, which may depend on the settings. */
export type Offered = (mac: string, settings: Settings) => readonly Service[];

/** Answers to `<hostname>.local` while the device is on its network. */
export function advertise(
  { settings, status }: Services,
  { lan, system }: BasePlatform,
  offered: Offered,
): void {
  let advertising: Closable | undefined;
  function update(changed: string): void {
    if (changed !== "wifi" && changed !== "device" && changed !== "esphome") return;
    advertising?.close();
    advertising = undefined;
    if (status.now.wifi === "up")
      advertising = lan.advertise(hostnameOf(system.mac, settings), offered(system.mac, settings));
  }
  status.changes.subscribe(update);
  settings.changes.subscribe(update);
}

/** Few brokers announce themselves, so Home Assistant's host, where its add-on runs, is offered too. */
export function findBrokers({ clock }: Services, { lan }: Platform, done: (urls: string[]) => void): void {
  const urls: string[] = [];
  const add = (address: string, port: number): void => {
    const url = `mqtt://${address}:${port}`;
    if (!urls.includes(url) && urls.length < MAX_BROKERS) urls.push(url);
  };
  const searches = [
    lan.find("_mqtt._tcp", add),
    lan.find("_home-assistant._tcp", (address) => add(address, 1883)),
  ];
  clock.after(SEARCH_MS, () => {
    done(urls);
    for (const search of searches) search.close();
  });
}
