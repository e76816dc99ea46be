/** The firmware's end of a connection. It keeps to what it is told, and checks all that it reads. */
import TCP from "../../../../modules/platform/esp32/sockets/tcp.js";
import type { TcpSocket } from "../../../../modules/platform/network.js";
import { equal, ok, sameBytes } from "../assert.js";
import { stream } from "./radio.js";

export type Event = "readable" | "writable" | "error";

export class User {
  readonly socket: TcpSocket;
  readonly events: Event[] = [];
  readable = 0;
  window = 0;
  received = 0;
  written = 0;
  /** Whether it reads as soon as it can. */
  reads = true;
  readSize = 1024;
  closed = false;
  onEvent: ((event: Event) => void) | undefined;
  #total = 0;

  constructor(to: { from: TcpSocket } | { address: string; port: number }, nodelay = true) {
    this.socket = new TCP({
      ...to,
      nodelay,
      onReadable: (count) => this.notice("readable", () => (this.readable = count)),
      onWritable: (count) => this.notice("writable", () => (this.window = count)),
      onError: () => this.notice("error", () => (this.window = this.readable = 0)),
    });
  }

  get ended(): boolean {
    return this.events.includes("error");
  }

  /** As the window allows. */
  send(count: number): void {
    this.#total += count;
    const size = Math.min(this.#total - this.written, this.window);
    if (size === 0 || this.closed) return;
    const left = this.socket.write(stream(this.written, size));
    if (left !== undefined) equal(left, this.window - size, "the window that is left");
    this.written += size;
    this.window = left ?? 0;
  }

  read(most = Infinity): void {
    for (let left = Math.min(most, this.readable); left > 0 && !this.closed;) {
      const count = Math.min(left, this.readSize);
      const bytes = this.socket.read(count);
      if (!bytes) return void (this.readable = 0);
      sameBytes(bytes, stream(this.received, count));
      this.received += count;
      this.readable -= count;
      left -= count;
    }
  }

  close(): void {
    this.closed = true;
    this.socket.close();
  }

  private notice(event: Event, take: () => void): void {
    ok(!this.closed, `no ${event} comes after close`);
    if (event !== this.events.at(-1)) this.events.push(event);
    take();
    this.onEvent?.(event);
    if (this.reads) this.read();
    this.send(0);
  }
}
