import type { AccessPointOptions, FixedAddress, SeenNetwork, WiFi, WiFiListener } from "../../network.js";
import { espWiFi, EVENT, type WiFiDriver } from "./driver.js";

declare const TextDecoder: new (
  label: "utf-8",
  options: { fatal: true },
) => { decode(bytes: ArrayBuffer): string };

/** Of a scan's results, only this many of the strongest are read. */
const MAX_FOUND = 48;
/** ASSOC_LEAVE and STA_LEAVING, with which the driver reports that it was told to leave. */
const OWN_LEAVING: readonly number[] = Object.freeze([8, 36]);

/** A name that is not UTF-8 could not be joined. */
function nameOf(found: ArrayBuffer): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(found.slice(2));
  } catch {
    return "";
  }
}

/**
 * The driver reports the end of the last connection or attempt in the same event as the failure of the next. So
 * a join leaves first, and connects only when all that the driver had to say by then has arrived.
 */
export class Esp32WiFi implements WiFi {
  readonly #driver: WiFiDriver;
  #onEvent!: WiFiListener;
  #onNetwork: ((network: SeenNetwork | undefined) => void) | undefined;
  #onGuests: ((count: number) => void) | undefined;
  #state: "idle" | "leaving" | "connecting" | "associated" | "up" = "idle";
  #ssid = "";
  #password = "";
  #mark = 0;

  constructor(driver = espWiFi) {
    this.#driver = driver;
  }

  start(onEvent: WiFiListener): void {
    this.#onEvent = onEvent;
    this.#driver.start((event, number) => this.onDriverEvent(event, number));
  }

  join(ssid: string, password: string): void {
    this.leave();
    this.#ssid = ssid;
    this.#password = password;
    this.#state = "leaving";
    this.#mark = (this.#mark + 1) & 0xffff;
    this.#driver.mark(this.#mark);
  }

  leave(): void {
    this.#state = "idle";
    this.#driver.disconnect();
  }

  probe(address: string): boolean {
    return this.#driver.probe(address);
  }

  fixAddress({ address, netmask, gateway, dns }: FixedAddress): void {
    this.#driver.fixAddress(address, netmask, gateway, dns[0]!, dns.at(-1)!);
  }

  address(): string | undefined {
    return this.#driver.address(false);
  }

  netmask(): string | undefined {
    return this.#driver.address(true);
  }

  signal(): number | undefined {
    return this.#driver.signal();
  }

  scan(onNetwork: (network: SeenNetwork | undefined) => void): void {
    if (this.#onNetwork || this.joining) throw new Error("the radio is busy");
    this.#driver.scan();
    this.#onNetwork = onNetwork;
  }

  startAccessPoint({ ssid, password, address }: AccessPointOptions, onGuests: (count: number) => void): void {
    if (password === "") throw new RangeError("the access point's password is empty");
    this.cutScanShort();
    try {
      this.#driver.startAccessPoint(ssid, password ?? "", address);
      this.#onGuests = onGuests;
    } finally {
      // The radio's restart has ended the attempt.
      if (this.joining) this.join(this.#ssid, this.#password);
    }
  }

  moveAccessPoint(address: string): void {
    this.#driver.moveAccessPoint(address);
  }

  stopAccessPoint(): void {
    this.#onGuests = undefined;
    this.#driver.stopAccessPoint();
  }

  private get joining(): boolean {
    return this.#state !== "idle" && this.#state !== "up";
  }

  private onDriverEvent(event: number, number: number): void {
    const state = this.#state;
    const associated = state === "associated" || state === "up";
    switch (event) {
      case EVENT.mark:
        if (state === "leaving" && number === this.#mark) this.connect();
        break;
      case EVENT.associated:
        if (state !== "connecting") break;
        this.#state = "associated";
        this.#onEvent("associated", 0);
        break;
      case EVENT.address:
        if (!associated) break;
        this.#state = "up";
        this.#onEvent("up", 0);
        break;
      case EVENT.disconnected:
        if (associated || (state === "connecting" && !OWN_LEAVING.includes(number))) this.end(number);
        break;
      case EVENT.scanned:
        this.reportFound();
        break;
      default:
        this.#onGuests?.(number);
    }
  }

  private connect(): void {
    this.cutScanShort();
    this.#state = "connecting";
    const error = this.#driver.connect(this.#ssid, this.#password);
    if (error) this.end(error);
  }

  private end(reason: number): void {
    this.#state = "idle";
    this.#onEvent("down", reason);
  }

  private cutScanShort(): void {
    if (!this.#onNetwork) return;
    this.#driver.stopScan();
    this.reportFound();
  }

  private reportFound(): void {
    const onNetwork = this.#onNetwork;
    this.#onNetwork = undefined;
    try {
      for (let left = MAX_FOUND, found; onNetwork && left > 0 && (found = this.#driver.nextFound()); left--) {
        const [signal, secure] = new Int8Array(found, 0, 2);
        const ssid = nameOf(found);
        if (ssid !== "") onNetwork({ ssid, signal: signal!, secure: secure === 1 });
      }
    } finally {
      this.#driver.forgetFound();
    }
    onNetwork?.(undefined);
  }
}
