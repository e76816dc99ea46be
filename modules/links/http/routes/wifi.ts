import { frozen } from "../../../core/data/frozen.js";
import { parseJsonObject } from "../../../core/data/json.js";
import { scanNetworks } from "../../../network/scan.js";
import { json, type Pending, type Response } from "../../../core/http/response.js";
import type { BaseContext, BaseRoutes } from "./context.js";

function getNetworks({ device: { clock, platform } }: BaseContext): Pending {
  return { wait: (respond) => scanNetworks(platform.wifi, clock, (networks) => respond(json(networks))) };
}

function join({ device: { station } }: BaseContext, body: Uint8Array): Response {
  const { ssid, password } = parseJsonObject(body, "body");
  station.tryNetwork(ssid ?? "", password);
  return json(station.trial);
}

export const WIFI_ROUTES: BaseRoutes = frozen([
  { method: "GET", path: "/networks", start: getNetworks },
  { method: "POST", path: "/wifi/join", receive: join },
]);
