import { frozen } from "../../../core/data/frozen.js";
import { parseJsonObject } from "../../../core/data/json.js";
import { json, type Pending, type Response } from "../../../core/http/response.js";
import type { Route } from "../../../core/http/router.js";
import type { BaseDevice } from "../../../firmware/device.js";
import { scanNetworks } from "../../../network/scan.js";

function getNetworks({ clock, platform }: BaseDevice): Pending {
  return { wait: (respond) => scanNetworks(platform.wifi, clock, (networks) => respond(json(networks))) };
}

function join({ station }: BaseDevice, body: Uint8Array): Response {
  const { ssid, password } = parseJsonObject(body, "body");
  station.tryNetwork(ssid ?? "", password);
  return json(station.trial);
}

export const WIFI_ROUTES: readonly Route<BaseDevice>[] = frozen([
  { method: "GET", path: "/networks", start: getNetworks },
  { method: "POST", path: "/wifi/join", receive: join },
]);
