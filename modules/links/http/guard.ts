/** Keeps other sites' pages out, and sends a phone on the access point to the setup page. */
import { frozen } from "../../core/data/frozen.js";
import { quote } from "../../core/data/text.js";
import type { Request } from "../../core/http/request.js";
import { failure, type Response } from "../../core/http/response.js";
import { hostnameOf } from "../../core/system/identity.js";
import type { BaseDevice } from "../../firmware/device.js";

/** What iOS, Android, Windows and Firefox fetch to see whether they are online. */
const PROBES: readonly string[] = frozen([
  "/hotspot-detect.html",
  "/library/test/success.html",
  "/generate_204",
  "/gen_204",
  "/connecttest.txt",
  "/redirect",
  "/ncsi.txt",
  "/canonical.html",
  "/success.txt",
]);

/** Returns the answer to a request that must go no further. */
export function guard(
  device: BaseDevice,
  { method, path, headers: { host, origin } }: Request,
): Response | undefined {
  const portal = device.portal.address;
  // Browsers always send a Host, and only they can be turned against the device.
  const own = host === undefined || isOwnHost(device, host);
  if (portal && method === "GET" && (PROBES.includes(path) || (!own && origin === undefined)))
    return toPortal(portal);
  if (!own)
    return failure(403, `host: ${quote(host)} is not this device's name; add it to auth.hosts to allow it`);
  if (origin === undefined || origin.replace(/^https?:\/\//, "").toLowerCase() === host?.toLowerCase())
    return undefined;
  return failure(403, `origin: ${quote(origin)} is another site`);
}

function isOwnHost({ identity, platform, portal, settings }: BaseDevice, host: string): boolean {
  const address = host.split(":", 1)[0]!;
  if (address === platform.wifi.address() || address === portal.address) return true;
  const name = address.toLowerCase().replace(/\.$/, "");
  const hostname = hostnameOf(identity.mac, settings);
  // No other site can be given a loopback name, and tunnels and the virtual device use them.
  const names = [
    hostname,
    `${hostname}.local`,
    "localhost",
    "127.0.0.1",
    ...settings.get("auth").hosts.split(", "),
  ];
  return name !== "" && names.includes(name);
}

/** iOS opens the portal only if the redirect has a body. */
function toPortal(address: string): Response {
  const url = `http://${address}/`;
  return {
    status: 302,
    type: "text/html",
    headers: `Location: ${url}\r\n`,
    body: `<a href="${url}">Set up Wattlet</a>`,
  };
}
