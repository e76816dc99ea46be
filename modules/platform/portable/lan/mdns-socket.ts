import type { Responder } from "embedded:network/dnssd";
import type { UdpOptions, UdpSocket } from "../../network.js";
import { oneShotAnswer } from "./mdns-one-shot.js";
import { screen, type Interests } from "./mdns-screen.js";

/** The SDK remembers every instance that it hears of, until the search ends. */
const MAX_INSTANCES = 6;

export interface MulticastSocket extends UdpSocket {
  add(group: string): void;
  remove(group: string): void;
}

export type MulticastClass = new (options: UdpOptions & { timeToLive?: number }) => MulticastSocket;

/** What the users of the SDK's one responder share with its socket. */
export interface MdnsState extends Interests {
  readonly UDP: MulticastClass;
  /** Those heard of in the searches that are open. */
  instances: string[];
  responder?: Responder;
}

interface Options {
  state: MdnsState;
  target: Responder;
  port: number;
  onReadable: (this: MdnsSocket, count: number) => void;
}

/** The socket that the SDK's mDNS is given. It hands over screened packets, and contains what they throw. */
export class MdnsSocket {
  readonly target: Responder;
  readonly #options: Options;
  #socket: MulticastSocket | undefined;
  #group: string | undefined;
  #packet: ReturnType<UdpSocket["read"]>;

  constructor(options: Options) {
    const { state, target, port } = options;
    this.#options = options;
    this.#socket = new state.UDP({ port, timeToLive: 255, onReadable: () => this.receive() });
    this.target = state.responder = target;
  }

  add(group: string): void {
    this.#socket?.add((this.#group = group));
  }

  read(): ArrayBuffer | undefined {
    return this.#packet;
  }

  write(packet: ArrayBuffer, address: string, port: number): void {
    const bytes = new Uint8Array(packet);
    const query = this.#packet;
    this.#socket?.write(bytes, address, port);
    if (!query || query.port === this.#options.port) return;
    const answer = oneShotAnswer(new Uint8Array(query), bytes);
    if (answer) this.#socket?.write(answer, query.address, query.port);
  }

  close(): void {
    // The SDK joins the group, and never leaves it.
    if (this.#group) this.#socket?.remove(this.#group);
    this.#socket?.close();
    this.#socket = this.#options.state.responder = undefined;
  }

  private receive(): void {
    while ((this.#packet = this.#socket?.read())) {
      try {
        if (this.admits(this.#packet)) this.#options.onReadable.call(this, 1);
      } catch {
        // The SDK throws on a record that lacks its data.
      }
    }
  }

  private admits(packet: ArrayBuffer): boolean {
    const { state } = this.#options;
    const { instances } = state;
    const named = screen(new Uint8Array(packet), state);
    if (!named) return false;
    const fresh = named.filter((name) => !instances.includes(name));
    if (instances.length + fresh.length > MAX_INSTANCES) return false;
    instances.push(...fresh);
    return true;
  }
}
