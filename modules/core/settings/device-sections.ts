/** The settings by which any device is named, reached and updated. */
import { Refusal } from "../data/errors.js";
import { frozen } from "../data/frozen.js";
import { utf8Length } from "../data/text.js";
import { HELD_KEY } from "../update/key.js";
import { checkHost } from "./checks.js";
import { TEXT } from "./fields.js";
import { ADDRESS_FIELDS, checkFixedAddress, splitAddress } from "./fixed-address.js";

function checkPassphrase(text: string, path: string): string {
  const length = utf8Length(text);
  if (length >= 8 && (length < 64 || /^[\da-f]{64}$/i.test(text))) return text;
  throw new Refusal(`${path}: must be 8 to 63 characters, 64 hex digits, or empty for an open network`);
}

function checkHostname(text: string, path: string): string {
  const label = text.toLowerCase().replace(/\.local\.?$/, "");
  if (/^[a-z\d]([a-z\d-]*[a-z\d])?$/.test(label)) return label;
  throw new Refusal(`${path}: may hold only letters, digits and inner hyphens`);
}

function checkHostList(text: string, path: string): string {
  const hosts = text.split(/[\s,;]+/).filter((host) => host !== "");
  return hosts.map((host) => checkHost(host, path)).join(", ");
}

function checkPortalAddress(text: string, path: string): string {
  const [first = 0, ...rest] = /^\d{1,3}(\.\d{1,3}){3}$/.test(text) ? text.split(".").map(Number) : [];
  if (first > 0 && first < 224 && first !== 127 && rest.every((part) => part < 256) && rest[2] === 1)
    return [first, ...rest].join(".");
  throw new Refusal(`${path}: must be an IPv4 address that ends in .1`);
}

const SECRET = frozen({ ...TEXT, verbatim: true, secret: true });
const SSID = frozen({ ...TEXT, maxBytes: 32, verbatim: true });
const PASSPHRASE = frozen({ ...SECRET, maxBytes: 64, refine: checkPassphrase });

export const DEVICE_SECTIONS = frozen({
  device: {
    type: "object",
    label: "Device",
    addresses: ["hostname"],
    fields: {
      name: { ...TEXT, label: "Name", maxBytes: 64 },
      hostname: {
        ...TEXT,
        label: "Host name",
        help: "The device answers to <host name>.local.",
        maxBytes: 63,
        refine: checkHostname,
      },
    },
  },
  wifi: {
    type: "object",
    label: "Wi-Fi",
    addresses: ["ip", "netmask", "gateway", "dns"],
    expand: splitAddress,
    check: checkFixedAddress,
    fields: {
      ssid: { ...SSID, label: "Network" },
      password: { ...PASSPHRASE, label: "Passphrase" },
      fallbackSsid: { ...SSID, label: "Fallback network" },
      fallbackPassword: { ...PASSPHRASE, label: "Fallback passphrase" },
      ...ADDRESS_FIELDS,
    },
  },
  auth: {
    type: "object",
    label: "Login",
    fields: {
      password: { ...SECRET, label: "Password", help: "The user name is admin.", maxBytes: 128 },
      accessPoint: {
        type: "boolean",
        label: "Use it for a rescue Wi-Fi",
        help: "The password is then stored readable. Enter it again when you turn this on.",
        default: false,
      },
      hosts: {
        ...TEXT,
        label: "More host names",
        help: "Other names under which the device may be reached, with commas between.",
        maxBytes: 200,
        refine: checkHostList,
      },
    },
  },
  update: HELD_KEY,
});

export const PORTAL = frozen({
  type: "object",
  label: "Access point",
  keptOnReset: true,
  fields: {
    address: {
      type: "text",
      label: "Address",
      help: "Some Android phones open the setup page by themselves only for a public address, such as 4.3.2.1.",
      maxBytes: 15,
      refine: checkPortalAddress,
      default: "192.168.4.1",
    },
  },
});
