import { frozen } from "../../core/frozen.js";
import type { Device } from "../device.js";
import { LiveHub } from "./live.js";
import { Router } from "./router.js";
import { APP_ROUTES } from "./routes/app.js";
import type { Context } from "./routes/context.js";
import { DATA_POINT_ROUTES } from "./routes/data-points.js";
import { HISTORY_ROUTES } from "./routes/history.js";
import { LOG_ROUTES } from "./routes/log.js";
import { METER_ROUTES } from "./routes/meter.js";
import { METRICS_ROUTES } from "./routes/metrics.js";
import { RULE_ROUTES } from "./routes/rules.js";
import { SETTINGS_ROUTES } from "./routes/settings.js";
import { SETUP_ROUTES } from "./routes/setup.js";
import { STATE_ROUTES } from "./routes/state.js";
import { UPDATE_ROUTES } from "./routes/update.js";
import { WIFI_ROUTES } from "./routes/wifi.js";
import { serveHttp } from "./serve.js";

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
