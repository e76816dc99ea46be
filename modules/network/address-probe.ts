import type { FixedAddress, WiFi } from "../platform/network.js";

export const PROBE_MS = 300;
/** A broadcast on Wi-Fi is not acknowledged, so one request proves nothing. */
const LEAST_ROUNDS = 3;
/** How long the gateway may stay silent once DHCP has shown that the network is there. */
const LEASED_ROUNDS = 8;
/** A network may have neither DHCP nor a gateway, or its router may still be starting. */
const MOST_ROUNDS = 50;

/** "unproven" is free, but nothing shows that it is of this network. */
export type Verdict = "good" | "unproven" | "taken" | "no gateway";

/** Finds out whether a fixed address would work, while DHCP runs, so that a wrong one cannot strand the device. */
export class AddressProbe {
  readonly fixed: FixedAddress;
  readonly #wifi: WiFi;
  #rounds = 0;
  #leasedRounds = 0;

  constructor(wifi: WiFi, fixed: FixedAddress) {
    this.#wifi = wifi;
    this.fixed = fixed;
  }

  /** Call it every PROBE_MS, until it has a verdict. */
  ask(): Verdict | undefined {
    const { address, gateway } = this.fixed;
    const lease = this.#wifi.address();
    const routed = this.#wifi.probe(gateway);
    if (lease !== address && this.#wifi.probe(address)) return "taken";
    if (this.#rounds++ < LEAST_ROUNDS) return undefined;
    if (routed) return "good";
    if (lease) return ++this.#leasedRounds > LEASED_ROUNDS ? "no gateway" : undefined;
    return this.#rounds > MOST_ROUNDS ? "unproven" : undefined;
  }
}
