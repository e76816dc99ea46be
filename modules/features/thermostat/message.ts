/** What a thermometer says on MQTT. */
import { isObject, parseJson, type JsonObject } from "../../core/data/json.js";
import { readChoice, readNumber } from "../../core/data/loose.js";
import { encodeText } from "../../core/data/text.js";

/** What lies outside is a sensor's error code. */
const PLAUSIBLE = Object.freeze({ min: -60, max: 150 });
/** How a sensor, or Home Assistant for it, says that it has failed. The number is a DS18B20's. */
const FAILED = Object.freeze(["unavailable", "unknown", "offline", "nan", "-127", "-127.0", "-127.00"]);

export function isPlausible(celsius: unknown): celsius is number {
  return typeof celsius === "number" && celsius > PLAUSIBLE.min && celsius < PLAUSIBLE.max;
}

function member(value: unknown, name: string): unknown {
  const key = isObject(value) && readChoice(name, Object.keys(value));
  return key ? value[key] : undefined;
}

/** Zigbee2MQTT's, a Shelly's, or that of Tasmota's only sensor. Tasmota lists the chip's own under ESP32. */
function usualMember(message: JsonObject): unknown {
  const nested = Object.keys(message)
    .map((key) => (key === "ESP32" ? undefined : member(message[key], "temperature")))
    .filter((value) => value !== undefined);
  return (
    member(message, "temperature") ?? member(message, "tC") ?? (nested.length === 1 ? nested[0] : undefined)
  );
}

/** °C, null if the sensor says that it has failed, and undefined for a message that tells nothing. */
export function readTemperature(text: string, key: string): number | null | undefined {
  if (readChoice(text, FAILED)) return null;
  const message = text.trim().startsWith("{") ? parseJson(encodeText(text), "thermostat.topic") : text;
  let value = message;
  if (isObject(message)) value = key ? key.split(".").reduce<unknown>(member, message) : usualMember(message);
  const degrees = readNumber(value) ?? NaN;
  const celsius = member(message, "TempUnit") === "F" ? Math.round((degrees - 32) / 0.18) / 10 : degrees;
  return isPlausible(celsius) ? celsius : undefined;
}
