import { Refusal } from "../core/data/errors.js";
import type { Clock } from "../core/time/clock.js";
import type { SeenNetwork, WiFi } from "../platform/network.js";

const MAX_NETWORKS = 16;
const SCAN_TIMEOUT_MS = 10_000;

/** Gives the strongest networks in range, each name once. */
export function scanNetworks(wifi: WiFi, clock: Clock, done: (networks: SeenNetwork[]) => void): void {
  let networks: SeenNetwork[] | undefined = [];
  const finish = (): void => {
    const found = networks;
    networks = undefined;
    clock.cancel(timeout);
    if (found) done(found);
  };
  const timeout = clock.after(SCAN_TIMEOUT_MS, finish);
  try {
    wifi.scan((network) => {
      if (!network) return finish();
      if (!networks || network.ssid === "") return;
      networks = [...networks, network]
        .sort((first, second) => second.signal - first.signal)
        .filter(
          ({ ssid }, index, all) =>
            index < MAX_NETWORKS && all.findIndex((other) => other.ssid === ssid) === index,
        );
    });
  } catch {
    clock.cancel(timeout);
    throw new Refusal("networks: the radio is busy; try again, or type the name", 503);
  }
}
