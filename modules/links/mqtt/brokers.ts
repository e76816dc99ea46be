import { Refusal } from "../../core/data/errors.js";
import { json, type Pending } from "../../core/http/response.js";
import type { Services } from "../../core/services.js";
import type { Device } from "../../firmware/device.js";
import type { Platform } from "../../platform/platform.js";

const SEARCH_MS = 2000;
const MAX_BROKERS = 8;

/** Few brokers announce themselves, so Home Assistant's host, where its add-on runs, is offered too. */
function findBrokers({ clock }: Services, { lan }: Platform, done: (urls: string[]) => void): void {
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

export function getBrokers(device: Device): Pending {
  if (device.status.now.wifi !== "up") throw new Refusal("brokers: the device is not on a network yet", 409);
  return {
    wait: (respond) =>
      findBrokers(device, device.platform, (urls) => respond(json(urls.map((url) => ({ url }))))),
  };
}
