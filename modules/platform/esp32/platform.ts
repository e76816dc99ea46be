import I2C from "embedded:io/i2c";
import PWM from "embedded:io/pwm";
import UDP from "embedded:io/socket/udp";
import flash from "embedded:storage/flash";
import keyValue from "embedded:storage/key-value";
import config from "mc/config";
import getResetReason from "resetReason";
import Time from "time";
import type { Platform, ResetReason } from "../platform.js";
import { MillivoltInput } from "./analog.js";
import { esp32Ble } from "./ble.js";
import { openAesGcm } from "./crypto/aes-gcm.js";
import { nativeDigest } from "./crypto/digest.js";
import { nativeNoise } from "./crypto/noise.js";
import { Digital } from "./digital.js";
import { RmtInfrared } from "./infrared.js";
import { fillRandom, freeHeap, holdPin, readMac, restart } from "./native.js";
import "./portable/keys.js";
import { createSdkLan } from "./portable/lan/lan.js";
import { sdkNetwork } from "./portable/network.js";
import "./portable/text.js";
import { sdkTimers } from "./portable/timers.js";
import { sdkWebApp } from "./portable/web-app.js";
import { InterruptPulseInput } from "./pulse.js";
import { BufferedSerial } from "./serial.js";
import { PacedSpi } from "./spi.js";
import { esp32Update } from "./update.js";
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

const FIXED_PARTS = Object.freeze({
  io: Object.freeze({
    Analog: MillivoltInput,
    Digital,
    PWM,
    PulseInput: InterruptPulseInput,
    Serial: BufferedSerial,
    I2C,
    Infrared: RmtInfrared,
    SPI: PacedSpi,
    holdPin,
  }),
  timers: sdkTimers,
  network: sdkNetwork,
  ble: esp32Ble,
  update: esp32Update,
  openFlash: (path: string) => flash.open({ path }),
  crypto: Object.freeze({ digest: nativeDigest, openAesGcm, random, noise: nativeNoise }),
  webApp: sdkWebApp,
});

export function createEsp32Platform(): Platform {
  return {
    ...FIXED_PARTS,
    wifi: new Esp32WiFi(),
    lan: createSdkLan(UDP),
    store: keyValue.open({ path: "wattlet" }),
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
