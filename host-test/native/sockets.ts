/** The firmware's sockets, on Debian's lwIP with the sizes of sdkconfig.defaults. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Program } from "./compile.js";
import { bundle } from "./run.js";

const PLATFORM = "modules/platform/esp32";
const ROOT = join(import.meta.dirname, "../..");

function networkOptions(): Record<string, string> {
  const text = readFileSync(join(ROOT, PLATFORM, "targets/sdkconfig.defaults"), "utf8");
  // On unless it is turned off, as in ESP-IDF.
  const options: Record<string, string> = { CONFIG_LWIP_TCP_QUEUE_OOSEQ: "1" };
  for (const [, name, value] of text.matchAll(/^(CONFIG_(?:LWIP|ESP_WIFI)_\w+)=(\d+|y|n)$/gm))
    options[name!] = value === "y" ? "1" : value === "n" ? "0" : value!;
  return options;
}

export const sockets: Program = {
  sources: [
    ...["socket", "tcp", "tcp-budget", "udp", "net"].map((name) => `${PLATFORM}/sockets/wattlet-${name}.c`),
    ...["stack", "radio", "resolver"].map((name) => `host-test/native/network/${name}.c`),
  ],
  includes: ["host-test/native/network"],
  defines: networkOptions(),
  libraries: [
    { package: "liblwip-dev", header: "lwip/lwipopts.h", flags: ["-isystem", "/usr/include/lwip", "-llwip"] },
  ],
};

export function socketScenarios(): string {
  return bundle(join(import.meta.dirname, "guest/sockets/main.ts"), {
    "embedded:io/socket/tcp": join(ROOT, PLATFORM, "sockets/tcp.ts"),
  });
}
