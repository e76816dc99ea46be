/** ESPHome's native API, which alone tells the board, the MAC address and the sensors' classes. */
import type { Connection } from "@2colors/esphome-native-api";
import { once, type EventEmitter } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../modules/core/data/errors.js";
import type { Address } from "../remote/address.js";
import { NoAnswer } from "../remote/http.js";
import { objectId, type Sighting } from "./sighting.js";

const CONNECT_MS = 5000;
const STATES_MS = 2000;
const LOOK_MS = 20;

/** The library's typings leave these out. */
type Link = Connection & EventEmitter & { subscribeStatesService(): void };

interface Listed {
  readonly key: number;
  readonly objectId?: string;
  readonly name: string;
  readonly unitOfMeasurement?: string;
  readonly deviceClass?: string;
  readonly entityCategory?: number;
}

async function read(link: Link): Promise<Sighting> {
  link.connect();
  await once(link, "authorized", { signal: AbortSignal.timeout(CONNECT_MS) });
  const info = await link.deviceInfoService();
  const listed = (await link.listEntitiesService())
    .map(({ component, entity }) => ({ domain: String(component).toLowerCase(), ...(entity as Listed) }))
    .filter(({ domain }) => domain === "sensor" || domain === "switch");
  const values = new Map<string, unknown>();
  link.on("message", (type: string, state: { key: number; state: unknown; missingState?: boolean }) => {
    const [, domain] = /^(Sensor|Switch)StateResponse$/.exec(type) ?? [];
    if (domain) values.set(domain.toLowerCase() + state.key, state.missingState ? null : state.state);
  });
  link.subscribeStatesService();
  // Counted in looks, since after a stall of this computer the time is up before what has arrived is read.
  for (let waited = 0; values.size < listed.length && waited < STATES_MS; waited += LOOK_MS)
    await sleep(LOOK_MS);
  return {
    title: info.friendlyName || info.name,
    hostname: info.name,
    mac: info.macAddress,
    version: info.esphomeVersion,
    board: info.model,
    project: info.projectName,
    entities: listed.map((entity) => ({
      domain: entity.domain,
      id: entity.objectId || objectId(entity.name || info.friendlyName || info.name),
      name: entity.name,
      value: values.get(entity.domain + entity.key),
      unit: entity.unitOfMeasurement,
      deviceClass: entity.deviceClass,
      auxiliary: Boolean(entity.entityCategory),
    })),
  };
}

/** A greeting that fails after the close starts the library's ping timer, which would keep the process alive. */
function close(link: Link): void {
  link.disconnect();
  link.on("error", () => setImmediate(close, link));
}

export async function lookThroughApi(address: Address, encryptionKey?: string): Promise<Sighting> {
  const { default: library } = await import("@2colors/esphome-native-api");
  let link: Link | undefined;
  try {
    const options = {
      host: address.ip,
      port: address.port,
      encryptionKey,
      clientInfo: "wattlet",
      reconnect: false,
    };
    link = new library.Connection(options) as Link;
    link.on("error", () => {});
    return await read(link);
  } catch (error) {
    throw new NoAnswer(address, messageOf(error));
  } finally {
    if (link) close(link);
  }
}
