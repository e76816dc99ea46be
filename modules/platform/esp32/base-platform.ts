/** The part of the platform that the recovery image has too. */
import Listener from "embedded:io/socket/listener";
import TCP from "embedded:io/socket/tcp";
import UDP from "embedded:io/socket/udp";
import config from "mc/config";
import getResetReason from "resetReason";
import Time from "time";
import type { BasePlatform, KeyValueStore, ResetReason } from "../platform.js";
import "../portable/keys.js";
import { createResponder } from "../portable/lan/responder.js";
import "../portable/text.js";
import { sdkTimers } from "../portable/timers.js";
import { sdkWebApp } from "../portable/web-app.js";
import { nativeDigest } from "./digest/digest.js";
import { Digital } from "./pins/digital.js";
import { holdPin, releaseStalePins } from "./pins/pins.js";
import { EspTimerOutput } from "./pins/timed-output.js";
import { verifySignature } from "./signature/signature.js";
import { openStore } from "./system/store.js";
import { fillRandom, freeHeap, readMac, restart } from "./system/system.js";
import { esp32Update } from "./update/update.js";
import { Esp32WiFi } from "./wifi/wifi.js";

declare function trace(text: string): void;

/** By esp_reset_reason_t. 14 is a power glitch and 15 a CPU lock-up. */
const RESET_REASONS: Readonly<Record<number, ResetReason>> = Object.freeze({
  1: "power-on",
  2: "reset pin",
  3: "software",
  4: "panic",
  5: "watchdog",
  6: "watchdog",
  7: "watchdog",
  9: "brownout",
  14: "brownout",
  15: "panic",
});

/** XS calls a global `abort` when the manifest defines xs.abortHook. */
function onAbort(handler: (reason: string) => void): void {
  const abort = (status: string, exception: unknown): void =>
    handler(exception === undefined ? status : String(exception));
  Object.assign(globalThis, { abort });
}

function random(byteLength: number): Uint8Array {
  const bytes = new Uint8Array(byteLength);
  fillRandom(bytes);
  return bytes;
}

function scanPins(_pins: readonly number[], ms: number, scan: () => void): void {
  sdkTimers.set(scan, ms, ms);
}

export const BASE = Object.freeze({
  io: Object.freeze({ Digital, TimedOutput: EspTimerOutput, holdPin, releaseStalePins }),
  timers: sdkTimers,
  scanPins,
  network: Object.freeze({ TCP, Listener }),
  update: esp32Update,
  crypto: Object.freeze({ digest: nativeDigest, random, verify: verifySignature }),
  webApp: sdkWebApp,
});

/** `store` stands in for the one in the flash. */
export function createBasePlatform(store?: KeyValueStore): BasePlatform {
  return {
    ...BASE,
    wifi: new Esp32WiFi(),
    lan: createResponder(UDP),
    store: store ?? openStore(),
    system: {
      chip: config.chip,
      mac: readMac(),
      resetReason: RESET_REASONS[getResetReason().reason] ?? "other",
      freeMemory: freeHeap,
      restart,
      setTime: (epochMs) => Time.set(Math.round(epochMs / 1000)),
      onAbort,
      print: (line) => trace(`${line}\n`),
    },
  };
}
