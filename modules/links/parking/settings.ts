import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import type { Services } from "../../core/services.js";
import { formatBrokerUrl, parseBrokerUrl } from "../shared/broker-url.js";

function checkUrl(text: string, path: string): string {
  const address = parseBrokerUrl(text, path);
  if (address.tls || address.username !== undefined)
    throw new Refusal(
      `${path}: must be host or host:port; the gateway has no TLS, and the login has its own settings`,
    );
  return formatBrokerUrl(address);
}

function checkClientId(text: string, path: string): string {
  if (/^[!-~]+$/.test(text) && !/[+#/]/.test(text)) return text;
  throw new Refusal(`${path}: must be ASCII with no space, +, # or /, as it is part of a topic`);
}

export const PARKING_SETTINGS = frozen({
  type: "object",
  label: "Parking gateway",
  addresses: ["clientId"],
  fields: {
    url: {
      type: "text",
      label: "Gateway",
      help: "Leave empty for none. Whoever can reach it can open the gate.",
      maxBytes: 160,
      refine: checkUrl,
      default: "",
    },
    clientId: { type: "text", label: "Client id", maxBytes: 64, refine: checkClientId, default: "" },
    username: { type: "text", label: "User name", maxBytes: 64, default: "" },
    lot: { type: "text", label: "Name of the lot", maxBytes: 64, default: "Parking lot" },
    spaces: { type: "number", label: "Spaces", min: 0, max: 9999, integer: true, default: 10 },
    direction: { type: "choice", label: "This gate is the", options: ["entry", "exit"], default: "entry" },
    closeAfter: {
      type: "number",
      label: "Close after a passage",
      help: "0 leaves closing to the opener.",
      unit: "s",
      min: 0,
      max: 3600,
      integer: true,
      default: 0,
    },
  },
});

declare module "../../core/settings/sections.js" {
  interface Sections {
    parking: typeof PARKING_SETTINGS;
  }
}

export function isSetUp({ settings }: Pick<Services, "settings">): boolean {
  const { url, clientId, username } = settings.get("parking");
  return !!(url && clientId && username);
}
