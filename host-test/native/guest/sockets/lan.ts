/** The device among its peers. Nothing moves until a test says so. */
import Listener from "../../../../modules/platform/esp32/sockets/listener.js";
import UDP from "../../../../modules/platform/esp32/sockets/udp.js";
import type { Closable } from "../../../../modules/platform/io.js";
import { equal, ok } from "../assert.js";
import { collectGarbage, heap, turn } from "../host.js";
import { Peer } from "./peer.js";
import { DEVICE, IP_HEADER, radio, REMOTE, stream, TCP_PROTOCOL, transmit, UDP_PROTOCOL } from "./radio.js";
import { User } from "./user.js";

export const KB = 1024;
export const MDNS_GROUP = "224.0.0.251";
/** Beyond lwIP's wait after a close, and its last retransmission. */
const LONG_MS = 3_600_000;

export interface Pair {
  user: User;
  peer: Peer;
}

export class Lan {
  /** The UDP packets that the device sent, from their IP header on. */
  readonly datagrams: DataView[] = [];
  readonly #peers = new Map<number, Peer>();
  readonly #opened: Closable[] = [];
  readonly #listeners = new Map<number, Listener>();
  readonly #idleHeap: number;

  constructor() {
    radio.start();
    radio.setAddress(DEVICE);
    this.#idleHeap = heap.used();
  }

  /** Has it closed at the end. */
  keep<T extends Closable>(opened: T): T {
    this.#opened.push(opened);
    return opened;
  }

  /** One that accepts only when it is read. */
  listener(port = 80, onReadable: (count: number) => void = () => {}): Listener {
    if (!this.#listeners.has(port)) this.#listeners.set(port, this.keep(new Listener({ port, onReadable })));
    return this.#listeners.get(port)!;
  }

  udp(options: ConstructorParameters<typeof UDP>[0]): UDP {
    return this.keep(new UDP(options));
  }

  /** It calls `devicePort`, or with 0 waits for a call. */
  peer(devicePort = 80, window?: number): Peer {
    const peer = new Peer(1000 + this.#peers.size, devicePort, window);
    this.#peers.set(peer.port, peer);
    return peer;
  }

  accept(port = 80): User {
    const from = this.listener(port).read();
    ok(from, "a connection waits");
    return this.keep(new User({ from }));
  }

  inbound(port = 80, window?: number): Pair {
    this.listener(port);
    const peer = this.peer(port, window);
    this.settle();
    const user = this.accept(port);
    this.settle();
    return { user, peer };
  }

  outbound(): Pair {
    const peer = this.peer(0);
    const user = this.keep(new User({ address: REMOTE, port: peer.port }));
    this.settle();
    return { user, peer };
  }

  /** To the device, from port 5000. */
  datagram(port: number, length: number, to = DEVICE): void {
    const header = new DataView(new ArrayBuffer(8));
    [5000, port, 8 + length].forEach((value, index) => header.setUint16(2 * index, value));
    transmit(UDP_PROTOCOL, header, stream(0, length), to);
  }

  /** The peers hear what the device has sent. */
  hear(): void {
    for (let bytes; (bytes = radio.take());) {
      const packet = new DataView(bytes);
      if (packet.getUint8(9) === UDP_PROTOCOL) this.datagrams.push(packet);
      if (packet.getUint8(9) === TCP_PROTOCOL) this.#peers.get(packet.getUint16(IP_HEADER + 2))?.hear(packet);
    }
  }

  /** Packets go back and forth while the XS task is busy. */
  exchange(): void {
    do this.hear();
    while (radio.arrive());
  }

  settle(): void {
    do this.exchange();
    while (turn());
  }

  wait(ms: number): void {
    this.settle();
    for (let left = ms; left > 0; left -= 250) {
      radio.advance(Math.min(left, 250));
      this.settle();
      for (const peer of this.#peers.values()) peer.retry();
      this.settle();
    }
  }

  /** Closes all, lets lwIP give up on the peers, and finds the heap as it was. */
  finish(): void {
    heap.fail(0);
    heap.leave(1024 * KB);
    for (const opened of this.#opened) opened.close();
    collectGarbage();
    this.settle();
    radio.advance(LONG_MS);
    equal(radio.buffers(), 0, "the number of receive buffers in use");
    equal(heap.used() - this.#idleHeap, 0, "what is left on the heap");
  }
}

export type Scenarios = Record<string, (lan: Lan) => void>;
