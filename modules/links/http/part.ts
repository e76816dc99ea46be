/** The HTTP server, for every part's routes. Its own are those that it takes to repair a device. */
import { frozen } from "../../core/data/frozen.js";
import { Router, type Route } from "../../core/http/router.js";
import type { BaseDevice } from "../../firmware/device.js";
import type { Part } from "../../firmware/part.js";
import { DigestLogin } from "./digest.js";
import { guard } from "./guard.js";
import { APP_ROUTES } from "./routes/app.js";
import { LOG_ROUTES } from "./routes/log.js";
import { UPDATE_ROUTES } from "./routes/update.js";
import { WIFI_ROUTES } from "./routes/wifi.js";
import { HttpServer } from "./server.js";

const SERVICE = frozen({ type: "_http._tcp", port: 80, txt: { path: "/" } });

/** The app holds nothing of the device's, and has its own login form. */
const NO_LOGIN: readonly string[] = frozen(APP_ROUTES.map(({ path }) => path));

function connect(device: BaseDevice): void {
  const { clock, log, platform } = device;
  const login = new DigestLogin(device);
  const router = new Router(device.image.routes as readonly Route<BaseDevice>[], device);
  new HttpServer({
    network: platform.network,
    port: SERVICE.port,
    clock,
    log,
    handle: (request) =>
      guard(device, request) ??
      (NO_LOGIN.includes(request.path) ? undefined : login.check(request)) ??
      router.handle(request),
  });
}

export default frozen<Part<BaseDevice>>({
  name: "http",
  kind: "link",
  safeMode: 2,
  routes: [...APP_ROUTES, ...WIFI_ROUTES, ...UPDATE_ROUTES, ...LOG_ROUTES],
  announce: () => [SERVICE],
  connect,
});
