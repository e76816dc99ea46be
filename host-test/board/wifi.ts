import type { AccessPointOptions, FixedAddress, WiFi, WiFiListener } from "../../modules/platform/network.js";
import type { Boot } from "./boot.js";
import type { VirtualClock } from "./clock.js";

export const HOME_SSID = "Virtual Wi-Fi";

/** From a reset until the device is on its network and its broker, with a little to spare. */
export const ONLINE_MS = 3500;

/** Eleven channels of 120 ms, and two that may only be listened to, of 360. A join begins with one too. */
const SCAN_MS = 2040;
// The rest are estimates. In the first two, the firmware waits for the driver.
const START_MS = 250;
const RESTART_MS = 150;
const HANDSHAKE_MS = Object.freeze({ wpa2: 100, wpa3: 700 });
const DHCP_MS = 1000;
/** A WPA2 router sends its part of the handshake four times, a second apart. WPA3 fails before that. */
const REFUSAL_MS = Object.freeze({ wpa2: 4000, wpa3: 700 });

/** ESP-IDF's wifi_err_reason_t. */
const REFUSAL = Object.freeze({ wpa2: 15, wpa3: 202 });
const LEFT = 8;
const BEACON_TIMEOUT = 200;
const NOT_FOUND = 201;
const OTHER_SECURITY = 210;

export interface AccessPoint {
  readonly ssid: string;
  /** Undefined takes any passphrase. */
  readonly password?: string;
  readonly signal: number;
  readonly security?: "wpa2" | "wpa3";
}

interface Credentials {
  readonly ssid: string;
  readonly password: string;
}

/** `soon` is a join that will succeed: a client's TCP would retry and get through. */
export type Reach = "yes" | "soon" | "no";

/** The networks around the device, and its radio. */
export class VirtualWiFi {
  /** While this is undefined, every name is in range and takes any passphrase. */
  networks: readonly AccessPoint[] | undefined;
  /** What the router's DHCP gives. */
  lease = { address: "127.0.0.1", netmask: "255.0.0.0", router: "127.0.0.1" };
  dhcp = true;
  /** The other hosts, which answer ARP. While this is undefined, any address that ends in .1 or .254 has a router. */
  neighbours: string[] | undefined;
  /** What the device has taken in place of the lease. */
  fixed: FixedAddress | undefined;
  joins = 0;
  scans = 0;
  /** The next attempts fail for these reasons, whatever the network. */
  mishaps: number[] = [];
  joined: AccessPoint | undefined;
  /** The device's own. */
  accessPoint: AccessPointOptions | undefined;
  started = false;
  readonly #clock: VirtualClock;
  readonly #onChange: () => void;
  /** As `joined`, but from before it has an address. */
  #associated: AccessPoint | undefined;
  /** The addresses that it has asked for by ARP. */
  #probed: string[] = [];
  #up = true;
  #guests = 0;
  #scanning = false;
  #wanted: Credentials | undefined;
  #boot: Boot | undefined;
  #step: object | undefined;
  #listener: WiFiListener | undefined;
  #onGuests: ((count: number) => void) | undefined;

  constructor(clock: VirtualClock, onChange: () => void) {
    this.#clock = clock;
    this.#onChange = onChange;
  }

  get up(): boolean {
    return this.#up;
  }

  /** Switches all the routers on or off. */
  set up(up: boolean) {
    this.#up = up;
    if (!up && this.#associated) this.#end(BEACON_TIMEOUT);
    else this.#onChange();
  }

  /** How many phones are on the device's access point. */
  get guests(): number {
    return this.#guests;
  }

  set guests(count: number) {
    if (!this.accessPoint) throw new Error("there is no access point");
    this.#guests = count;
    this.#boot!.timers.set(() => this.#onGuests?.(count), 0, 0);
  }

  get reach(): Reach {
    if (this.joined || this.accessPoint) return "yes";
    return this.#wanted && !this.#obstacle(this.#wanted) ? "soon" : "no";
  }

  /** On its way into a network that will take it. */
  get joining(): boolean {
    return this.#step !== undefined && !this.#obstacle(this.#wanted!);
  }

  /** Whether the router is reached. lwIP gives the access point all of its /24, even where the home network has it too. */
  get routes(): boolean {
    const own = this.accessPoint?.address;
    const router = this.fixed?.gateway ?? this.lease.router;
    if (this.fixed && !this.#answers(router)) return false;
    return own === undefined || !router.startsWith(own.slice(0, own.lastIndexOf(".") + 1));
  }

  radioFor(boot: Boot): WiFi {
    this.#boot = boot;
    boot.onEnd(() => {
      this.started = this.#scanning = false;
      this.#setAccessPoint(undefined);
      this.#join(undefined);
    });
    const running = (): boolean => {
      if (boot.alive && !this.started) throw new Error("Wi-Fi has not been started");
      return boot.alive;
    };
    return {
      start: (onEvent) => {
        if (!boot.alive) return;
        this.#listener = onEvent;
        this.#clock.stall(START_MS);
        this.started = boot.alive;
      },
      join: (ssid, password) => void (running() && this.#join({ ssid, password })),
      leave: () => void (running() && this.#join(undefined)),
      probe: (address) => {
        if (this.#probed.includes(address)) return this.#answers(address);
        if (this.#associated) this.#probed.push(address);
        return false;
      },
      fixAddress: (fixed) => {
        if (!running() || !this.#associated) return;
        this.fixed = fixed;
        this.#after(0, () => this.#comeUp());
      },
      address: () => this.joined && (this.fixed ?? this.lease).address,
      netmask: () => this.joined && (this.fixed ?? this.lease).netmask,
      scan: (onNetwork) => {
        if (!running()) return;
        if (this.#step || this.#scanning) throw new Error("the radio is busy");
        const found = this.#up ? (this.networks ?? [{ ssid: HOME_SSID, signal: -58 }]) : [];
        const report = (): void => {
          this.#scanning = false;
          for (const { ssid, signal, password } of found)
            onNetwork({ ssid, signal, secure: password !== "" });
          onNetwork(undefined);
        };
        this.#scanning = true;
        this.scans++;
        boot.timers.set(report, SCAN_MS, 0);
      },
      startAccessPoint: (options, onGuests) => {
        if (!running()) return;
        this.#clock.stall(RESTART_MS);
        if (!boot.alive) return;
        if (this.joined) boot.timers.set(() => this.#end(LEFT), 0, 0);
        else if (this.#step || this.#associated) this.#join(this.#wanted);
        this.#setAccessPoint(options, onGuests);
      },
      moveAccessPoint: (address) => {
        if (!running()) return;
        this.guests = 0;
        this.accessPoint = { ...this.accessPoint!, address };
      },
      stopAccessPoint: () => void (running() && this.#setAccessPoint(undefined)),
      signal: () => this.joined?.signal,
    };
  }

  #setAccessPoint(options: AccessPointOptions | undefined, onGuests?: (count: number) => void): void {
    this.accessPoint = options;
    this.#onGuests = onGuests;
    this.#guests = 0;
    this.#onChange();
  }

  #answers(address: string): boolean {
    return this.neighbours?.includes(address) ?? (address.endsWith(".1") || address.endsWith(".254"));
  }

  /** The driver tries the access points of a name from the strongest down, until one takes it. */
  #find({ ssid, password }: Credentials): AccessPoint | undefined {
    if (!this.#up) return undefined;
    if (!this.networks) return { ssid, signal: -58 };
    const named = this.networks.filter((network) => network.ssid === ssid);
    named.sort((first, second) => second.signal - first.signal);
    return named.find((network) => (network.password ?? password) === password) ?? named[0];
  }

  /** The reason for which a join would fail, or 0. */
  #obstacle({ ssid, password }: Credentials): number {
    const network = this.#find({ ssid, password });
    if (!network) return NOT_FOUND;
    if ((network.password ?? password) === password) return 0;
    return network.password === "" || password === "" ? OTHER_SECURITY : REFUSAL[network.security ?? "wpa2"];
  }

  #join(wanted: Credentials | undefined): void {
    this.#part();
    this.#wanted = wanted;
    if (wanted) this.joins++;
    if (wanted) this.#after(SCAN_MS, () => this.#authenticate(wanted));
    this.#onChange();
  }

  #authenticate(wanted: Credentials): void {
    const reason = this.mishaps.shift() ?? this.#obstacle(wanted);
    const security = this.#find(wanted)?.security ?? "wpa2";
    if (reason)
      return this.#after(reason === REFUSAL[security] ? REFUSAL_MS[security] : 0, () => this.#end(reason));
    this.#after(HANDSHAKE_MS[security], () => {
      this.#associated = this.#find(wanted);
      if (!this.#associated) return this.#end(BEACON_TIMEOUT);
      if (this.dhcp) this.#after(DHCP_MS, () => this.#comeUp());
      this.#listener!("associated", 0);
    });
  }

  #comeUp(): void {
    this.joined = this.#associated;
    this.#onChange();
    this.#listener!("up", 0);
  }

  #part(): void {
    this.#clock.clear(this.#step);
    this.joined = this.#associated = this.fixed = this.#step = undefined;
    this.#probed = [];
  }

  #after(ms: number, step: () => void): void {
    this.#clock.clear(this.#step);
    const run = (): void => {
      this.#step = undefined;
      step();
    };
    this.#step = this.#boot!.timers.set(run, ms, 0);
  }

  #end(reason: number): void {
    this.#part();
    this.#onChange();
    this.#boot!.run(() => this.#listener!("down", reason));
  }
}
