import { frozen } from "../../core/data/frozen.js";
import type { Device } from "../../firmware/device.js";
import { LiveHub } from "./live.js";
import { Router } from "../../core/http/router.js";
import { APP_ROUTES } from "../http/routes/app.js";
import type { Context } from "../http/routes/context.js";
import { DATA_POINT_ROUTES } from "../http/routes/data-points.js";
import { HISTORY_ROUTES } from "../../features/history/routes.js";
import { LOG_ROUTES } from "../http/routes/log.js";
import { METER_ROUTES } from "../http/routes/meter.js";
import { METRICS_ROUTES } from "./metrics.js";
import { RULE_ROUTES } from "../../features/automation/rules/routes.js";
import { SETTINGS_ROUTES } from "./settings.js";
import { SETUP_ROUTES } from "./setup.js";
import { STATE_ROUTES } from "./state.js";
import { UPDATE_ROUTES } from "../http/routes/update.js";
import { WIFI_ROUTES } from "../http/routes/wifi.js";
import { serveHttp } from "../http/part.js";

/** They are public: add to them, never change them. */
export const ROUTES = frozen([
  ...STATE_ROUTES,
  ...SETTINGS_ROUTES,
  ...SETUP_ROUTES,
  ...WIFI_ROUTES,
  ...UPDATE_ROUTES,
  ...LOG_ROUTES,
  ...HISTORY_ROUTES,
  ...METER_ROUTES,
  ...DATA_POINT_ROUTES,
  ...METRICS_ROUTES,
  ...RULE_ROUTES,
  ...APP_ROUTES,
]);

export function startHttpLink(device: Device): void {
  const router = new Router<Context>(ROUTES, { device, live: new LiveHub(device, device.platform.crypto) });
  serveHttp(device, (request) => router.handle(request));
}
