/** Starts a device as a process of its own. Acceptance tests see it only through its ports. */
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import WebSocket from "ws";
import { atEnd, eventually, ROOT } from "./common.js";

export const CLI = join(ROOT, "tools/wattlet.js");

async function call(url, method, value) {
  const raw = value === undefined || value instanceof Uint8Array;
  // The device's clock jumps, so it could close an idle connection just as that is used again.
  const headers = { connection: "close" };
  const response = await fetch(url, { method, headers, body: raw ? value : JSON.stringify(value) });
  return { status: response.status, headers: response.headers, body: await response.json() };
}

async function expectOk(answer) {
  const { status, body } = await answer;
  assert.equal(status, 200, body.error);
  return body;
}

/** WATTLET_SIM names another program that takes the flags of `wattlet sim`. */
export async function startDevice(t, ...flags) {
  const program = process.env.WATTLET_SIM ? [process.env.WATTLET_SIM] : [CLI, "sim"];
  const child = spawn(process.execPath, [...program, "--port", "0", ...flags], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  const output = [];
  createInterface(child.stdout).on("line", (line) => output.push(line));
  const stop = (signal = "SIGTERM") => child.kill(signal) && exited;
  atEnd(t, () => stop());
  const ready = await eventually(
    () => output.find((line) => line.startsWith("ready ")) ?? child.exitCode ?? false,
    60_000,
  );
  assert.equal(typeof ready, "string", "the device did not start");
  const {
    device: url,
    bench: benchUrl,
    mqtt,
  } = Object.fromEntries(ready.split(" ").map((pair) => pair.split("=")));

  const device = {
    url,
    benchUrl,
    mqtt,
    output,
    stop,
    port: Number(new URL(url).port),
    call: (method, path, value) => call(url + path, method, value),
    get: (path) => expectOk(device.call("GET", path)),
    state: () => device.get("/state"),
    set: (values) => expectOk(device.call("POST", "/state", values)),
    configure: (patch) => expectOk(device.call("PATCH", "/settings", patch)),
    truth: () => expectOk(call(`${benchUrl}/bench`, "GET")),
    trace: () => expectOk(call(`${benchUrl}/bench/trace`, "GET")),
    bench: (route, value = {}) => expectOk(call(`${benchUrl}/bench/${route}`, "POST", value)),
    advance: (ms) => device.bench("advance", { ms }),
    async openSocket(options) {
      const socket = new WebSocket(`${url.replace("http", "ws")}/ws`, options);
      const frames = [];
      socket.on("message", (text) => frames.push(JSON.parse(text)));
      t.after(() => socket.terminate());
      await once(socket, "open");
      socket.on("error", () => {});
      return { socket, frames, state: () => frames.findLast((frame) => !frame.type) };
    },
  };
  return device;
}
