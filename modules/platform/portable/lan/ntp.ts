import Client from "embedded:network/ntp/client";
import Net from "net";
import type { Closable } from "../../io.js";
import type { UdpClass, UdpSocket } from "../../network.js";
import { markRequest, readAnswer } from "./ntp-packet.js";

type Done = (epochMs: number | undefined) => void;

/** One question through the SDK's client, which tries five times, 2 s apart. The answers are read here. */
export class TimeRequest implements Closable {
  readonly #mark = 1 + Math.floor(Math.random() * 0xffff_fffe);
  #done: Done | undefined;
  #socket: UdpSocket | undefined;
  #client: Closable | undefined;

  constructor(UDP: UdpClass, server: string, done: Done) {
    this.#done = done;
    Net.resolve(server, (_host, address) => {
      if (!this.#done) return;
      if (address === undefined) return this.finish(undefined);
      try {
        this.ask(UDP, address);
      } catch {
        this.finish(undefined);
      }
    });
  }

  close(): void {
    this.#client?.close();
    this.#socket?.close();
    this.#done = this.#client = this.#socket = undefined;
  }

  private ask(UDP: UdpClass, address: string): void {
    const socket = (this.#socket = new UDP({ onReadable: () => this.receive(address) }));
    const mark = this.#mark;
    class Resolver {
      resolve({ onResolved }: { onResolved: (host: string, address: string) => void }): void {
        onResolved(address, address);
      }
      close(): void {}
    }
    class Socket {
      write(request: Uint8Array, to: string, port: number): void {
        markRequest(request, mark);
        try {
          socket.write(request, to, port);
        } catch {
          // No route just now. The client writes from a timer, where nothing would catch this.
        }
      }
      close(): void {}
    }
    const client = new Client({ servers: [address], dns: { io: Resolver }, socket: { io: Socket } });
    this.#client = client;
    client.getTime(() => this.finish(undefined));
  }

  private receive(server: string): void {
    for (let packet; (packet = this.#socket?.read());) {
      const epochMs = packet.address === server ? readAnswer(packet, this.#mark) : undefined;
      if (epochMs !== undefined) this.finish(epochMs);
    }
  }

  private finish(epochMs: number | undefined): void {
    const done = this.#done;
    this.close();
    done?.(epochMs);
  }
}
