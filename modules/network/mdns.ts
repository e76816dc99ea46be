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
export class MdnsName {
  readonly #services: BaseServices;
  readonly #platform: BasePlatform;
  readonly #parts: readonly Announcer[];
  #advertising: Closable | undefined;

  constructor(services: BaseServices, platform: BasePlatform, parts: readonly Announcer[]) {
    this.#services = services;
    this.#platform = platform;
    this.#parts = parts;
    services.status.changes.subscribe(this.update, this);
    services.settings.changes.subscribe(this.update, this);
  }

  private update(changed: string): void {
    const { settings, status } = this.#services;
    const { lan, system } = this.#platform;
    const announced = this.#parts.some((part) => part.announce && part.settings?.[changed]);
    if (changed !== "wifi" && changed !== "device" && !announced) return;
    this.#advertising?.close();
    this.#advertising = undefined;
    if (status.now.wifi !== "up") return;
    const services = this.#parts.flatMap(({ announce }) => announce?.(system.mac, settings) ?? []);
    this.#advertising = lan.advertise(hostnameOf(system.mac, settings), services);
  }
}
