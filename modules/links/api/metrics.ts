/** Prometheus's text format, version 0.0.4. */
import { frozen } from "../../core/data/frozen.js";
import { isObject } from "../../core/data/json.js";
import type { Description, Value } from "../../core/entities/description.js";
import { givenName, namesIn } from "../../core/entities/names.js";
import type { Route } from "../../core/http/router.js";
import { deviceName } from "../../core/system/identity.js";
import { VERSION } from "../../core/system/version.js";
import type { Device } from "../../firmware/device.js";

const UNIT_SUFFIXES: Readonly<Record<string, string>> = frozen({
  V: "_volts",
  A: "_amperes",
  W: "_watts",
  kW: "_kilowatts",
  VA: "_voltamperes",
  var: "_vars",
  kWh: "_kilowatt_hours",
  Hz: "_hertz",
  "°C": "_celsius",
  "°": "_degrees",
  "%": "_percent",
  "m³": "_cubic_meters",
  s: "_seconds",
  B: "_bytes",
  dBm: "_dbm",
});

function label(text: string): string {
  return `"${text.replace(/[\\"]/g, "\\$&").replaceAll("\n", "\\n")}"`;
}

/** Unknown values are left out, and a word becomes a label. */
function metricOf(description: Description, id: string, value: Value, help: string): string {
  if (value === null || typeof value === "object" || description.kind === "event") return "";
  const counter = description.kind === "sensor" && description.stateClass === "total_increasing";
  const name = `wattlet_${id}${UNIT_SUFFIXES[description.unit ?? ""] ?? ""}${counter ? "_total" : ""}`;
  const sample = typeof value === "string" ? `{value=${label(value)}} 1` : ` ${Number(value)}`;
  return `# HELP ${name} ${help.replaceAll("\\", "\\\\")}\n# TYPE ${name} ${counter ? "counter" : "gauge"}\n${name}${sample}\n`;
}

function* metrics({ entities, identity, profiles, settings }: Device): Generator<string, void> {
  const labels = {
    id: identity.id,
    name: deviceName(identity, settings),
    profile: profiles.chosen.id,
    version: VERSION,
  };
  const pairs = Object.entries(labels).map(([key, text]) => `${key}=${label(text)}`);
  yield `# HELP wattlet_info The device\n# TYPE wattlet_info gauge\nwattlet_info{${pairs.join(",")}} 1\n`;
  for (const { description, value } of entities.all) {
    const help = givenName(description, namesIn(settings), entities.all) ?? description.name;
    let text = metricOf(description, description.id, value, help);
    if (isObject(value))
      for (const part in value) {
        const id = `${description.id}_${part}`;
        // Prometheus refuses a page that has a name twice.
        if (!entities.find(id)) text += metricOf(description, id, value[part]!, `${help} ${part}`);
      }
    if (text !== "") yield text;
  }
}

export const METRICS_ROUTES: readonly Route<Device>[] = frozen([
  {
    method: "GET",
    path: "/metrics",
    start: (device) => ({
      status: 200,
      type: "text/plain; version=0.0.4; charset=utf-8",
      body: metrics(device),
    }),
  },
]);
