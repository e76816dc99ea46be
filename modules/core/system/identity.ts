import type { Settings } from "../settings/settings.js";

/** Who the device is, as links present it. */
export interface Identity {
  /** `wattlet-` and the whole MAC address, so that no two devices share it. */
  readonly id: string;
  readonly mac: string;
  readonly model: string;
  readonly vendor: string;
}

export function deviceName({ mac }: Pick<Identity, "mac">, settings: Settings): string {
  return settings.get("device").name || `Wattlet ${mac.slice(6)}`;
}

export function deviceId(mac: string): string {
  return `wattlet-${mac}`;
}

/** Not with a regular expression, which takes kilobytes of heap while it runs. */
export function withColons(mac: string): string {
  return [0, 2, 4, 6, 8, 10].map((at) => mac.slice(at, at + 2)).join(":");
}

export function hostnameOf(mac: string, settings: Settings): string {
  return settings.get("device").hostname || `wattlet-${mac.slice(6)}`;
}
