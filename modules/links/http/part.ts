import { frozen } from "../../core/data/frozen.js";
import type { BaseDevice } from "../../firmware/device.js";
import { DigestLogin } from "./digest.js";
import { guard } from "./guard.js";
import type { Request } from "../../core/http/request.js";
import type { Reply } from "../../core/http/response.js";
import { APP_ROUTES } from "./routes/app.js";
import { HttpServer } from "./server.js";

export const HTTP_SERVICE = frozen({ type: "_http._tcp", port: 80, txt: { path: "/" } });

/** The app holds nothing of the device's, and has its own login form. */
const NO_LOGIN: readonly string[] = frozen(APP_ROUTES.map(({ path }) => path));

/** `route` gets only the requests that the guard and the login have let in. */
export function serveHttp(device: BaseDevice, route: (request: Request) => Reply): void {
  const { clock, log, platform } = device;
  const login = new DigestLogin(device);
  new HttpServer({
    network: platform.network,
    port: HTTP_SERVICE.port,
    clock,
    log,
    handle: (request) =>
      guard(device, request) ??
      (NO_LOGIN.includes(request.path) ? undefined : login.check(request)) ??
      route(request),
  });
}
