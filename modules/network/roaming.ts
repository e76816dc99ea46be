import type { WiFi } from "../platform/network.js";

/** dBm. Above it a scan, which takes the radio away for two seconds, could gain nothing. */
const WEAK = -70;
/** dB. The signal of one access point wanders by several. */
const WORTHWHILE_GAIN = 10;

export function isWeak(wifi: WiFi): boolean {
  return (wifi.signal() ?? 0) < WEAK;
}

/** Scans, and calls `onFound` if that name is much stronger elsewhere. A join would then choose that one. */
export function seekStronger(wifi: WiFi, ssid: string, secure: boolean, onFound: () => void): void {
  const before = wifi.signal() ?? 0;
  let best = -Infinity;
  try {
    wifi.scan((network) => {
      if (network?.ssid === ssid && (network.secure || !secure)) best = Math.max(best, network.signal);
      if (!network && best >= Math.max(before, wifi.signal() ?? 0) + WORTHWHILE_GAIN) onFound();
    });
  } catch {
    // The owner's own scan has the radio. There is a next time.
  }
}
