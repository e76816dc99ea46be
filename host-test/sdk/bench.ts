/**
 * Measures the heap and the HTTP server in the SDK's simulator. `--tls=rsa` or `--tls=p256` puts MQTT on TLS,
 * `--settings=<json>` adds to the settings at boot, `--rules` loads 16 rules, and `--heap-only` leaves the HTTP comparison out.
 * `--esphome` adds a client of the ESPHome API.
 */
import { randomBytes } from "node:crypto";
import { once, type EventEmitter } from "node:events";
import { Agent, get } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import esphome from "@2colors/esphome-native-api";
import WebSocket from "ws";
import { parseJsonObject } from "../../modules/core/json.js";
import { LIMITS } from "../../modules/links/http/limits.js";
import { BENCH_RULES } from "../board/bench-rules.js";
import { HOME_SSID } from "../board/wifi.js";
import { report } from "../report.js";
import type { GuestSetup } from "./guest/setup.js";
import { startBroker } from "./broker.js";
import { freePort, prepareSimulator, startGuest } from "./simulator.js";

const CLIENTS = 4;
const WARM_UP_MS = 500;
const LOAD_MS = 5000;

const { values: options, positionals } = parseArgs({
  options: {
    tls: { type: "string" },
    settings: { type: "string" },
    "heap-only": { type: "boolean" },
    rules: { type: "boolean" },
    esphome: { type: "boolean" },
  },
  allowPositionals: true,
});
const { tls } = options;
const given = parseJsonObject(Buffer.from(options.settings ?? "{}"), "--settings") as Record<string, object>;

async function start(
  extra: Partial<GuestSetup>,
): Promise<{ setup: GuestSetup; log: string[]; stop: () => void }> {
  const settings = {
    ...given,
    wifi: { ssid: HOME_SSID, ...given.wifi },
    mqtt: { ...(await startBroker(tls)), ...given.mqtt },
  };
  const setup = {
    port: await freePort(),
    benchPort: await freePort(),
    profile: "plug-bl0940",
    settings,
    ...extra,
  };
  const log: string[] = [];
  return { setup, log, stop: await startGuest(setup, (line) => log.push(line)) };
}

async function call(port: number, method: string, path: string, value?: unknown): Promise<string> {
  const response = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: JSON.stringify(value) });
  if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
  return response.text();
}

async function followOverEsphome(httpPort: number): Promise<void> {
  const [key, port] = [randomBytes(32).toString("base64"), await freePort()];
  await call(httpPort, "PATCH", "/settings", { esphome: { key, port } });
  const client = new esphome.Connection({ host: "127.0.0.1", port, encryptionKey: key, reconnect: false });
  // Its typings lack these.
  const full = client as unknown as EventEmitter & { subscribeStatesService(): void };
  client.connect();
  await once(full, "authorized");
  await client.listEntitiesService();
  full.subscribeStatesService();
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

async function measureHeap(profile: string): Promise<Record<string, number>> {
  const { setup, log, stop } = await start({ profile, measureHeap: true });
  const { port } = setup;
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
  for (const rule of options.rules ? BENCH_RULES : []) await call(port, "POST", "/rules", rule);
  if (options.esphome) await followOverEsphome(port);
  const sockets = [0, 1].map(() => new WebSocket(`ws://127.0.0.1:${port}/ws`));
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
  await call(port, "PATCH", "/settings", JSON.parse(await call(port, "GET", "/settings")));
  await sendUnknownNames(port);
  // A whole handshake beside the full log and the WebSockets.
  const connections = log.filter((line) => line.includes("mqtt: connected")).length;
  await call(port, "PATCH", "/settings", { mqtt: { heartbeat: 49 } });
  await connected(connections + 1);
  if (sockets.some(({ readyState }) => readyState !== WebSocket.OPEN))
    throw new Error("a WebSocket has closed");
  // Until the server has closed the idle connections.
  await sleep(LIMITS.idleMs + 2000);
  const figures = JSON.parse(log.findLast((line) => line.startsWith("heap "))!.slice(5)) as Record<
    string,
    number
  >;
  stop();
  return figures;
}

/** Both servers get the same client, which keeps a connection open if it is let. */
async function requestsPerSecond(port: number): Promise<number> {
  const agent = new Agent({ keepAlive: true });
  const start = Date.now() + WARM_UP_MS;
  const end = start + LOAD_MS;
  let served = 0;
  const request = (): Promise<boolean> =>
    new Promise((resolve) => {
      get({ host: "127.0.0.1", port, path: "/state", agent }, (response) =>
        response.resume().on("close", () => resolve(response.complete && response.statusCode === 200)),
      ).on("error", () => resolve(false));
    });
  const client = async (): Promise<void> => {
    while (Date.now() < end) if ((await request()) && Date.now() >= start && Date.now() < end) served++;
  };
  await Promise.all(Array.from({ length: CLIENTS }, client));
  agent.destroy();
  return Math.round((served * 1000) / LOAD_MS);
}

async function compareServers(): Promise<Record<string, number>> {
  const rival = { port: await freePort(), body: "x".repeat(400) };
  const { setup, stop } = await start({ rival });
  const ours = await requestsPerSecond(setup.port);
  const sdk = await requestsPerSecond(rival.port);
  stop();
  if (sdk === 0) throw new Error("the SDK's server answered nothing");
  return {
    requestsPerSecond: ours,
    sdkRequestsPerSecond: sdk,
    requestRatio: Number((ours / sdk).toFixed(2)),
  };
}

await prepareSimulator();
const profile = positionals[0] ?? "plug-bl0940";
report(
  { ...(await measureHeap(profile)), ...(tls || options["heap-only"] ? {} : await compareServers()) },
  {
    liveBytes: { max: 40 * 1024 },
    peakBytes: { max: 56 * 1024 },
    stackSlots: { max: 512 },
    mdnsAnswers: { min: 1 },
    requestRatio: { min: 2 },
  },
);
process.exit();
