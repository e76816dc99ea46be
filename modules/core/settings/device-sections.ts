/** The settings by which the device is named and reached. */
import { checkBleRole, checkThermometers } from "../../links/ble/names.js";
import { frozen } from "../data/frozen.js";
import {
  checkBrokerTrust,
  checkCertificate,
  checkDistinctTopics,
  checkEsphomeKey,
  checkEsphomePort,
  checkHost,
  checkHostList,
  checkHostname,
  checkPassphrase,
  checkPortalAddress,
  checkTimeZone,
  checkTopic,
  splitBrokerLogin,
} from "./checks.js";
import { PLAIN_TOPIC, SECONDS, TEXT } from "./fields.js";

const SECRET = frozen({ ...TEXT, verbatim: true, secret: true });
const SSID = frozen({ ...TEXT, maxBytes: 32, verbatim: true });
const PASSPHRASE = frozen({ ...SECRET, maxBytes: 64, refine: checkPassphrase });

export const LINK_SECTIONS = frozen({
  device: {
    type: "object",
    label: "Device",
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
    fields: {
      ssid: { ...SSID, label: "Network" },
      password: { ...PASSPHRASE, label: "Passphrase" },
      fallbackSsid: { ...SSID, label: "Fallback network" },
      fallbackPassword: { ...PASSPHRASE, label: "Fallback passphrase" },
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
  time: {
    type: "object",
    label: "Time",
    fields: {
      server: {
        ...TEXT,
        label: "NTP server",
        help: "Leave empty for none.",
        maxBytes: 64,
        refine: checkHost,
        default: "pool.ntp.org",
      },
      zone: {
        ...TEXT,
        label: "Time zone",
        help: "In POSIX form.",
        maxBytes: 64,
        refine: checkTimeZone,
        default: "UTC0",
      },
    },
  },
  mqtt: {
    type: "object",
    label: "MQTT",
    expand: splitBrokerLogin,
    check: checkBrokerTrust,
    fields: {
      url: { type: "text", label: "Broker", help: "Leave empty for no MQTT.", maxBytes: 160, default: "" },
      username: { type: "text", label: "User name", maxBytes: 128, default: "" },
      password: { type: "text", label: "Password", maxBytes: 128, verbatim: true, secret: true, default: "" },
      ca: {
        ...TEXT,
        label: "CA certificate",
        help: "In PEM form, for mqtts://.",
        maxBytes: 3000,
        multiline: true,
        refine: checkCertificate,
      },
      topic: {
        type: "text",
        label: "Base topic",
        help: "Leave empty for wattlet/<device id>.",
        maxBytes: 64,
        refine: checkTopic,
        default: "",
      },
      discoveryPrefix: {
        type: "text",
        label: "Discovery prefix",
        help: "Leave empty for no Home Assistant discovery.",
        maxBytes: 64,
        refine: checkTopic,
        default: "homeassistant",
      },
      heartbeat: {
        type: "number",
        label: "Send all values every",
        unit: "s",
        min: 1,
        max: 3600,
        integer: true,
        default: 60,
      },
    },
  },
  esphome: {
    type: "object",
    label: "ESPHome API",
    check: checkEsphomePort,
    fields: {
      key: {
        ...TEXT,
        label: "Encryption key",
        help: "With a key, Home Assistant can add the device through its ESPHome integration.",
        maxBytes: 64,
        secret: true,
        refine: checkEsphomeKey,
      },
      port: { type: "number", label: "Port", min: 1, max: 65535, integer: true, default: 6053 },
    },
  },
  fanTopics: {
    type: "object",
    label: "Plain MQTT topics",
    check: checkDistinctTopics,
    fields: {
      speed: { ...PLAIN_TOPIC, label: "Speed" },
      direction: { ...PLAIN_TOPIC, label: "Direction" },
      auto: { ...PLAIN_TOPIC, label: "Auto temperature" },
      active: { ...PLAIN_TOPIC, label: "On/off" },
      openClose: { ...PLAIN_TOPIC, label: "Open/close" },
      voltage: { ...PLAIN_TOPIC, label: "Voltage" },
      current: { ...PLAIN_TOPIC, label: "Current" },
      power: { ...PLAIN_TOPIC, label: "Power" },
      keepalive: { ...PLAIN_TOPIC, label: "Keepalive" },
      echoWindow: {
        type: "number",
        label: "Echo window",
        help: "Extra time for a slow broker's echo. Echoes are recognised at 0 too.",
        unit: "ms",
        min: 0,
        max: 60000,
        integer: true,
        default: 500,
      },
    },
  },
  ble: {
    type: "object",
    label: "Bluetooth",
    check: checkBleRole,
    fields: {
      role: {
        type: "choice",
        label: "Role",
        help: "server: phones connect to it. client: it follows other devices. One at a time; a change restarts it.",
        options: ["server", "client", "off"],
        default: "server",
      },
      bthome: {
        type: "boolean",
        label: "Broadcast readings as BTHome",
        help: "Anyone nearby can read them.",
        default: false,
      },
      thermometers: {
        ...TEXT,
        label: "BTHome thermometers",
        help: "Up to four addresses, with commas between. For the role client.",
        maxBytes: 100,
        refine: checkThermometers,
      },
      staleAfter: { ...SECONDS, label: "A thermometer is stale after", min: 10, default: 600 },
    },
  },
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
