import type { BaseServices } from "../core/services.js";
import type { SectionTable } from "../core/settings/sections.js";
import type { Settings } from "../core/settings/settings.js";
import { hostnameOf } from "../core/system/identity.js";
import type { Closable } from "../platform/io.js";
import type { Service } from "../platform/network.js";
import type { BasePlatform } from "../platform/platform.js";

/** A part, as far as mDNS goes. */
export interface Announcer {
  readonly settings?: SectionTable;
  /** What it offers to the network. That may depend on its own settings and on `device`. */
  readonly announce?: (mac: string, settings: Settings) => readonly Service[];
}

/** Answers to `<hostname>.local` while the device is on its network. */
export function advertise(
  { settings, status }: BaseServices,
  { lan, system }: BasePlatform,
  parts: readonly Announcer[],
): void {
  let advertising: Closable | undefined;
  function update(changed: string): void {
    const announced = parts.some((part) => part.announce && part.settings?.[changed]);
    if (changed !== "wifi" && changed !== "device" && !announced) return;
    advertising?.close();
    advertising = undefined;
    if (status.now.wifi !== "up") return;
    const services = parts.flatMap(({ announce }) => announce?.(system.mac, settings) ?? []);
    advertising = lan.advertise(hostnameOf(system.mac, settings), services);
  }
  status.changes.subscribe(update);
  settings.changes.subscribe(update);
}
