import { once } from "node:events";
import { type AddressInfo, createServer, type Server } from "node:net";
import { Refusal } from "../../modules/core/data/errors.js";
import type { Listener, ListenerClass, ListenerOptions, TcpSocket } from "../../modules/platform/network.js";
import { AcceptedSocket } from "./tcp.js";

export const LOOPBACK = "127.0.0.1";

/** Binds `server` to loopback, and returns its port. `flag` is what the user would change. */
export async function listenOnLoopback(server: Server, port: number, flag: string): Promise<number> {
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === "EADDRINUSE" ? "is in use" : "is not allowed";
    throw new Refusal(`port ${port} ${cause}; choose another with ${flag}`);
  }
  return (server.address() as AddressInfo).port;
}

const SERVER_OPTIONS = { allowHalfOpen: true, pauseOnConnect: true };

/** For a port that a setting names. The firmware cannot be told of a failure, so the user is. */
function bindLate(port: number): Server {
  const server = createServer(SERVER_OPTIONS);
  listenOnLoopback(server, port, "the device's settings").catch((error: Error) =>
    console.error(error.message),
  );
  return server;
}

/** Node binds asynchronously and ECMA-419 does not, so ports are bound here first. */
export class BoundPorts {
  readonly Listener: ListenerClass;
  readonly #servers = new Map<number, Server>();

  constructor() {
    const servers = this.#servers;
    this.Listener = class implements Listener {
      readonly #server: Server;
      readonly #pending: TcpSocket[] = [];
      #offered: TcpSocket | undefined;

      constructor({ port, onReadable }: ListenerOptions) {
        const server = servers.get(port) ?? bindLate(port);
        servers.delete(port);
        this.#server = server.on("connection", (socket) => {
          // One in each turn, as lwIP delivers them between other events.
          if (this.#pending.push(new AcceptedSocket(socket)) === 1) setImmediate(offer);
        });
        const offer = (): void => {
          this.#offered = this.#pending.shift();
          onReadable(1);
          if (this.#pending.length > 0) setImmediate(offer);
        };
      }

      read(): TcpSocket | undefined {
        const socket = this.#offered;
        this.#offered = undefined;
        return socket;
      }

      close(): void {
        this.#server.close();
      }
    };
  }

  async bind(port: number, flag: string): Promise<number> {
    const server = createServer(SERVER_OPTIONS);
    const bound = await listenOnLoopback(server, port, flag);
    this.#servers.set(bound, server);
    return bound;
  }
}
