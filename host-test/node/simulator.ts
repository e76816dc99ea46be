/** A virtual device on Node, with its bench and a broker, all on loopback. */
import { readFileSync } from "node:fs";
import { isObject, type JsonObject } from "../../modules/core/data/json.js";
import { decodeText, encodeText } from "../../modules/core/data/text.js";
import { IMAGE } from "../../modules/firmware.js";
import type { OwnCode } from "../../modules/firmware/device.js";
import { parseBrokerUrl } from "../../modules/links/mqtt/broker-url.js";
import type { Profile } from "../../modules/profiles/profile.js";
import { buildWebApp } from "../../tools/web-app.js";
import { serveBench } from "../board/bench.js";
import { VirtualDevice, type Host } from "../board/device.js";
import type { LayoutName } from "../board/flash/layouts.js";
import { Pacer } from "../board/pacer.js";
import type { Disk } from "../board/storage.js";
import { HOME_SSID } from "../board/wifi.js";
import { startEmbeddedBroker } from "./broker.js";
import { nodeCrypto } from "./crypto.js";
import { openDisk } from "./disk.js";
import { BoundPorts, LOOPBACK } from "./listener.js";
import { NodeMqttClient } from "./mqtt.js";
import { NodeTcp } from "./tcp.js";
import { nodeTimers } from "./timers.js";

const DEFAULT_PROFILE = "plug-bl0940";
const MEMO_FILE = "simulator.json";

export interface SimulatorOptions {
  profile?: Profile;
  port: number;
  benchPort: number;
  brokerPort: number;
  data?: string;
  mqtt?: string;
  layout?: LayoutName;
  unprovisioned?: boolean;
  extensions?: readonly OwnCode[];
}

export interface Addresses {
  device: string;
  bench: string;
  mqtt: string;
}

/** What the simulator keeps beside the flash. */
interface Memo {
  version: 1;
  mac: string;
  /** The embedded broker of the last run, whose port may differ this time. */
  embeddedBroker?: string;
}

function readJson(disk: Disk | undefined, name: string): JsonObject | undefined {
  try {
    const value: unknown = JSON.parse(decodeText(disk!.load(name)!));
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** What a user set in an earlier run stays, unless a flag says otherwise. */
function startingSettings(
  options: SimulatorOptions,
  disk: Disk | undefined,
  broker: string,
  memo?: Memo,
): JsonObject {
  if (options.unprovisioned)
    return { wifi: { ssid: null, password: null }, mqtt: { url: options.mqtt ?? null } };
  const stored = readJson(disk, "nvs-settings")?.data as { wifi?: JsonObject; mqtt?: JsonObject } | undefined;
  const url = stored?.mqtt?.url;
  const usersBroker = !options.mqtt && url !== undefined && url !== memo?.embeddedBroker;
  return { wifi: stored?.wifi?.ssid ? {} : { ssid: HOME_SSID }, mqtt: usersBroker ? {} : { url: broker } };
}

export async function startSimulator(
  options: SimulatorOptions,
  print: (line: string) => void,
): Promise<Addresses> {
  const disk = options.data === undefined ? undefined : openDisk(options.data);
  const ports = new BoundPorts();
  const port = await ports.bind(options.port, "--port");
  const benchPort = await ports.bind(options.benchPort, "--bench-port");
  const broker = options.mqtt ?? (await startEmbeddedBroker(options.brokerPort)).url;

  const memo = readJson(disk, MEMO_FILE) as Memo | undefined;
  // From the port: the same in every run, and different for devices that run side by side.
  const mac = memo?.mac ?? `02574100${port.toString(16).padStart(4, "0")}`;
  const network = { TCP: NodeTcp, Listener: ports.Listener, MQTT: NodeMqttClient };
  const pages: Record<string, Uint8Array> = {};
  const webApp: Host["webApp"] = (program) => (pages[program] ??= buildWebApp(program));
  const host: Host = { network, crypto: nodeCrypto, disk, print, webApp };
  const { host: address, port: brokerPort } = parseBrokerUrl(broker, "--mqtt");
  const device = new VirtualDevice(host, {
    mac,
    port,
    epochMs: Date.now(),
    layout: options.layout,
    extensions: options.extensions,
    brokers: [{ address, port: brokerPort }],
    profile:
      options.profile ?? (disk?.load("nvs-profile") ? undefined : IMAGE.catalog.resolve(DEFAULT_PROFILE)),
    settings: startingSettings(options, disk, broker, memo),
  });
  const nextMemo: Memo = { version: 1, mac, embeddedBroker: options.mqtt ? undefined : broker };
  disk?.replace(MEMO_FILE, encodeText(JSON.stringify(nextMemo)));

  const url = `http://${LOOPBACK}:${port}`;
  const page = readFileSync(new URL("bench.html", import.meta.url), "utf8").replaceAll("{{device}}", url);
  serveBench({ device, pacer: new Pacer(device, nodeTimers, 1000) }, host, nodeTimers, benchPort, [
    {
      method: "GET",
      path: "/",
      start: () => ({ status: 200, type: "text/html; charset=utf-8", body: page }),
    },
  ]);
  device.powerOn();
  while (device.wifi.reach === "soon") device.clock.advance(100);
  return { device: url, bench: `http://${LOOPBACK}:${benchPort}`, mqtt: broker };
}
