/** The recovery image's HTTP. Its routes are those of main that it has a use for. */
import { frozen } from "../../core/data/frozen.js";
import type { BaseDevice } from "../../firmware/device.js";
import { json, failure, type Response } from "../../core/http/response.js";
import { Router, type Route } from "../../core/http/router.js";
import { APP_ROUTES } from "../http/routes/app.js";
import { basicInfo } from "../shared/info.js";
import { LOG_ROUTES } from "../http/routes/log.js";
import { UPDATE_ROUTES } from "../http/routes/update.js";
import { WIFI_ROUTES } from "../http/routes/wifi.js";
import { serveHttp } from "../http/part.js";
import type { MainInstaller } from "./installer.js";

interface Context {
  readonly device: BaseDevice & { readonly updater: MainInstaller };
}

function getInfo({ device }: Context): Response {
  return json({
    ...basicInfo(device),
    layout: "recovery",
    recovery: { mainIsWhole: device.updater.mainIsWhole, resetReason: device.lifecycle.reason },
  });
}

const ROUTES: readonly Route<Context>[] = frozen([
  { method: "GET", path: "/info", start: getInfo },
  ...UPDATE_ROUTES,
  ...WIFI_ROUTES,
  ...LOG_ROUTES,
  ...APP_ROUTES,
]);

export function startRecoveryHttp(device: Context["device"]): void {
  const router = new Router(ROUTES, { device });
  serveHttp(device, (request) => {
    if (!ROUTES.some(({ path }) => path === request.path))
      return failure(503, "recovery: the device waits for firmware at POST /update, and does nothing else");
    // Someone is at work here.
    if (request.method === "POST") device.updater.waitForUpload();
    return router.handle(request);
  });
}
