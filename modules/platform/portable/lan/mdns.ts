/** Advertising and searching on the SDK's `dnssd`, whose instances all share one responder and one socket. */
import Dnssd from "embedded:network/dnssd";
import TextEncoder from "text/encoder";
import Timer from "timer";
import type { Closable } from "../../io.js";
import type { Service } from "../../network.js";
import { MdnsSocket, type MdnsState } from "./mdns-socket.js";

const ALL_TYPES = "_services._dns-sd._udp";
const RECLAIM_MS = 30_000;

function open(state: MdnsState): Dnssd {
  return new Dnssd({ socket: { io: MdnsSocket, state } });
}

function local(name: string): string {
  return `${name.toLowerCase()}.local`;
}

function remove(list: string[], name: string): void {
  if (list.includes(name)) list.splice(list.indexOf(name), 1);
}

/** The SDK makes an empty record of a Map, but passes bytes on. */
function encodeTxt(txt: Service["txt"] = {}): Uint8Array {
  const encoder = new TextEncoder();
  const entries = Object.entries(txt).map(([key, value]) => encoder.encode(`${key}=${value}`));
  const bytes = new Uint8Array(
    Math.max(
      1,
      entries.reduce((sum, entry) => sum + 1 + entry.length, 0),
    ),
  );
  let at = 0;
  for (const entry of entries) {
    if (entry.length > 255) throw new RangeError("a TXT entry is longer than 255 bytes");
    bytes[at] = entry.length;
    bytes.set(entry, at + 1);
    at += 1 + entry.length;
  }
  return bytes;
}

export class Advertisement implements Closable {
  readonly #state: MdnsState;
  readonly #host: string;
  readonly #services: readonly { serviceType: string; port: number; txt: Uint8Array }[];
  readonly #names: readonly string[];
  #dnssd: Dnssd | undefined;
  #timer: object | undefined;

  constructor(state: MdnsState, host: string, services: readonly Service[]) {
    this.#state = state;
    this.#host = host;
    this.#services = services.map(({ type, port, txt }) => ({
      serviceType: type,
      port,
      txt: encodeTxt(txt),
    }));
    this.#names = [host, ALL_TYPES, ...services.map(({ type }) => type)].map(local);
    this.#dnssd = open(state);
    this.claim();
  }

  close(): void {
    if (!this.#dnssd) return;
    Timer.clear(this.#timer);
    this.#dnssd.close();
    this.#dnssd = this.#timer = undefined;
    remove(this.#state.heard, local(this.#host));
    for (const name of this.#names) remove(this.#state.asked, name);
  }

  private claim(): void {
    this.#timer = undefined;
    this.#state.heard.push(local(this.#host));
    const claim = this.#dnssd!.claim({
      host: this.#host,
      onReady: () => this.announce(),
      // Another device has the name.
      onError: () => {
        claim.close();
        remove(this.#state.heard, local(this.#host));
        this.#timer = Timer.set(() => this.claim(), RECLAIM_MS);
      },
    });
  }

  private announce(): void {
    const { asked, heard, responder } = this.#state;
    const host = this.#host;
    remove(heard, local(host));
    asked.push(...this.#names);
    for (const service of this.#services) this.#dnssd!.advertise({ ...service, host });
    // The SDK matches questions for SRV records against this, and never sets it.
    for (const service of responder!.services) service.hostLower = service.host.toLowerCase();
  }
}

export class Search implements Closable {
  readonly #state: MdnsState;
  readonly #name: string;
  #dnssd: Dnssd | undefined;

  constructor(state: MdnsState, type: string, onFound: (address: string, port: number) => void) {
    this.#state = state;
    this.#name = local(type);
    this.#dnssd = open(state);
    state.heard.push(this.#name);
    // A second search for a type is told of all that the first has heard of, complete or not, even once closed.
    const report = ({ address, port }: { address?: string; port?: number }): void => {
      if (this.#dnssd && address && port) onFound(address, port);
    };
    this.#dnssd.discover({ serviceType: type, onFound: report, onUpdate: report });
  }

  close(): void {
    if (!this.#dnssd) return;
    const state = this.#state;
    this.#dnssd.close();
    this.#dnssd = undefined;
    remove(state.heard, this.#name);
    if (!state.responder?.monitors.length) state.instances = [];
  }
}
