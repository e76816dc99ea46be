import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import type { JsonObject } from "../../core/data/json.js";
import { checkPlainTopic } from "../../core/settings/checks.js";
import { PLAIN_TOPIC, TEXT } from "../../core/settings/fields.js";
import { checkCertificate } from "../shared/certificate.js";
import { formatBrokerUrl, parseBrokerUrl } from "../shared/broker-url.js";

function checkTopic(text: string, path: string): string {
  const topic = checkPlainTopic(text, path).replace(/\/+$/, "");
  if (topic === "") throw new Refusal(`${path}: must be more than a slash`);
  // MQTT 3.1.1, 1.5.3: a broker may close the connection on a non-character.
  for (const character of topic) {
    const code = character.codePointAt(0)!;
    if ((code >= 0xfdd0 && code <= 0xfdef) || (code & 0xfffe) === 0xfffe)
      throw new Refusal(`${path}: holds U+${code.toString(16).toUpperCase()}, which is not a character`);
  }
  return topic;
}

/** Moves a login out of the URL, which GET /settings shows, into its own fields. */
function splitBrokerLogin(patch: JsonObject): JsonObject {
  const url = patch.url;
  if (typeof url !== "string" || url.trim() === "" || url.length > 400) return patch;
  const address = parseBrokerUrl(url, "mqtt.url");
  const expanded: JsonObject = { ...patch, url: formatBrokerUrl(address) };
  if (address.username !== undefined) expanded.username = address.username;
  if (address.password !== undefined) expanded.password = address.password;
  return expanded;
}

function checkBrokerTrust({ url, ca }: JsonObject): void {
  if (typeof url === "string" && url.startsWith("mqtts:") && !ca)
    throw new Refusal("mqtt.ca: mqtts:// needs the certificate of the CA that signed the broker's");
}

function checkDistinctTopics(values: JsonObject): void {
  const keys = Object.keys(values).filter((key) => typeof values[key] === "string" && values[key] !== "");
  for (const key of keys) {
    const first = keys.find((other) => values[other] === values[key]);
    if (first !== key) throw new Refusal(`fanTopics.${key}: is the same topic as fanTopics.${first}`);
  }
}

export const MQTT_SETTINGS = frozen({
  type: "object",
  label: "MQTT",
  addresses: ["topic"],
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
});

export const PLAIN_TOPICS = frozen({
  type: "object",
  label: "Plain MQTT topics",
  // What one fan reports on such a topic is a command to another.
  addresses: "speed direction auto active openClose voltage current power keepalive".split(" "),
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
});

declare module "../../core/settings/sections.js" {
  interface Sections {
    mqtt: typeof MQTT_SETTINGS;
    fanTopics: typeof PLAIN_TOPICS;
  }
}
