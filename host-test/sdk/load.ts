/** What the heap is measured under. */
import { randomBytes } from "node:crypto";
import { once, type EventEmitter } from "node:events";
import { readFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import esphome from "@2colors/esphome-native-api";
import WebSocket from "ws";
import { workload } from "../board/parts.js";
import { HOME_SSID } from "../board/wifi.js";
import { reservePort } from "../tests/support/ports.js";
import { startBroker } from "./broker.js";
import type { GuestSetup } from "./guest/setup.js";

const RULES = 32;
const FIRST_FRAME_MS = 3000;

export interface Load {
  /** An id, or a JSON file. */
  readonly profile: string;
  /** The kind of the broker's key, if MQTT is on TLS. */
  readonly tls?: string;
  /** 32 of them, with a price set and an entity named. */
  readonly rules?: boolean;
  /** One client of the ESPHome API. */
  readonly esphome?: boolean;
  /** The Bluetooth proxy is on, and the ESPHome client takes its advertisements. */
  readonly proxy?: boolean;
  /** Its own backup is restored. */
  readonly restore?: boolean;
  /** A board that is chosen at the end: an id, or a file with a profile or a template. It may be refused for lack of room. */
  readonly choose?: string;
  /** Added to the settings at boot. */
  readonly settings?: Record<string, object>;
}

/** Also starts the broker. */
export async function setupFor({ profile, tls, settings = {} }: Load): Promise<GuestSetup> {
  return {
    port: await reservePort(),
    benchPort: 0,
    profile: profile.endsWith(".json") ? JSON.parse(await readFile(profile, "utf8")) : profile,
    settings: {
      ...settings,
      wifi: { ssid: HOME_SSID, ...settings.wifi },
      mqtt: { ...(await startBroker(tls)), ...settings.mqtt },
    },
    measureHeap: true,
  };
}

async function call(port: number, method: string, path: string, value?: unknown): Promise<string> {
  const response = await fetch(`http://127.0.0.1:${port}${path}`, {
    method,
    body: JSON.stringify(value),
    signal: AbortSignal.timeout(60_000),
  });
  if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
  return response.text();
}

/** The workload is a plug's. On another board, its rules watch a number that is there. */
async function addRules(port: number): Promise<void> {
  // A utility meter has its sensors only once it has sent a frame.
  await sleep(FIRST_FRAME_MS);
  const state = JSON.parse(await call(port, "GET", "/state")) as Record<string, unknown>;
  const entity = "power" in state ? "power" : Object.keys(state).find((id) => typeof state[id] === "number")!;
  const onNumber = {
    when: { type: "threshold", entity, above: 4000, for: 10 },
    if: [{ type: "state", entity, above: 100 }],
  };
  const isPlug = ["relay", "voltage", "temperature", "button"].every((id) => id in state);
  const posts = workload();
  for (let count = 0; count < RULES; count++) {
    const { path, body } = posts[count % posts.length]!;
    const then = [{ type: "mqtt", topic: "bench/rule", text: `{${entity}}` }];
    // Elsewhere, half are schedules.
    const other = count % 2 ? onNumber : { when: { type: "time", at: "06:30" }, if: [] };
    await call(port, "POST", path, { ...body, ...(!isPlug && { ...other, then }), id: `bench-${count}` });
  }
  if ("price" in state) await call(port, "PATCH", "/settings", { tariff: { price: 0.3, currency: "EUR" } });
  if ("names" in JSON.parse(await call(port, "GET", "/settings")))
    await call(port, "PATCH", "/settings", { names: { ["relay" in state ? "relay" : entity]: "Kettle" } });
}

async function chooseBoard(port: number, choice: string): Promise<void> {
  const body = choice.endsWith(".json") ? await readFile(choice, "utf8") : JSON.stringify(choice);
  const response = await fetch(`http://127.0.0.1:${port}/profile`, { method: "PUT", body });
  const answer = await response.text();
  if (response.status === 503) console.error(`${choice} was refused: ${answer}`);
  else if (!response.ok) throw new Error(`/profile: ${answer}`);
}

async function followOverEsphome(httpPort: number, proxy = false): Promise<void> {
  const [key, port] = [randomBytes(32).toString("base64"), await reservePort()];
  await call(httpPort, "PATCH", "/settings", { esphome: { key, port }, ...(proxy && { ble: { proxy } }) });
  const client = new esphome.Connection({ host: "127.0.0.1", port, encryptionKey: key, reconnect: false });
  // Its typings lack these.
  const full = client as unknown as EventEmitter &
    Record<"subscribeStatesService" | "subscribeBluetoothAdvertisementService", () => void>;
  // It ends with the guest.
  full.on("error", () => {});
  client.connect();
  await once(full, "authorized");
  await client.listEntitiesService();
  full.subscribeStatesService();
  if (!proxy) return;
  full.subscribeBluetoothAdvertisementService();
  await once(full, "message.BluetoothLERawAdvertisementsResponse", { signal: AbortSignal.timeout(60_000) });
}

/** XS makes a key of every name that is used as a property's, and by default never frees one. */
async function sendUnknownNames(port: number): Promise<void> {
  const names = (): Record<string, string> =>
    Object.fromEntries(Array.from({ length: 10 }, () => [`x-${randomBytes(8).toString("hex")}`, "1"]));
  for (let count = 0; count < 40; count++) {
    const request = { method: "PATCH", headers: names(), body: JSON.stringify(names()) };
    const response = await fetch(`http://127.0.0.1:${port}/settings`, request);
    const answer = await response.text();
    if (response.status !== 400) throw new Error(`unknown names were not refused: ${answer}`);
  }
}

/** `log` grows with the guest's output. The clients stay connected. */
export async function applyLoad(load: Load, port: number, log: readonly string[]): Promise<void> {
  const connected = async (times: number): Promise<void> => {
    for (
      const end = Date.now() + 60_000;
      log.filter((line) => line.includes("mqtt: connected")).length < times;
      await sleep(100)
    )
      if (Date.now() > end)
        throw new Error(
          `MQTT did not connect:\n${log.filter((line) => !line.startsWith("heap ")).join("\n")}`,
        );
  };
  await connected(1);
  if (load.rules) await addRules(port);
  if (load.esphome || load.proxy) await followOverEsphome(port, load.proxy);
  const sockets = [0, 1].map(() => new WebSocket(`ws://127.0.0.1:${port}/ws`));
  // They end with the guest.
  for (const socket of sockets) socket.on("error", () => {});
  const [first] = await Promise.all(sockets.map((socket) => once(socket, "message")));
  const state = JSON.parse(String(first![0])) as object;
  sockets[0]!.send(JSON.stringify({ command: "relay" in state ? "relay" : "get", value: true }));
  // Fills the log.
  for (let count = 0; count < 16; count++) {
    await call(port, "PATCH", "/settings", { mqtt: { heartbeat: 50 + count } });
    await call(port, "PATCH", "/settings", { device: { name: `Heap ${count}` } });
    await sleep(500);
  }
  await Promise.all(["/state", "/entities", "/settings", "/log"].map((path) => call(port, "GET", path)));
  for (const path of ["/settings/schema", "/profiles", "/profile"]) await call(port, "GET", path);
  await call(port, "PATCH", "/settings", JSON.parse(await call(port, "GET", "/settings")));
  if (load.restore) await call(port, "POST", "/restore", JSON.parse(await call(port, "GET", "/backup")));
  await sendUnknownNames(port);
  // A whole handshake beside the full log and the WebSockets.
  const connections = log.filter((line) => line.includes("mqtt: connected")).length;
  await call(port, "PATCH", "/settings", { mqtt: { heartbeat: 49 } });
  await connected(connections + 1);
  if (sockets.some(({ readyState }) => readyState !== WebSocket.OPEN))
    throw new Error("a WebSocket has closed");
  if (load.choose) await chooseBoard(port, load.choose);
}
