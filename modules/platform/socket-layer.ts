import type { Closable } from "./io.js";
import type { TcpSocket } from "./network.js";

/** A protocol on top of a socket. What is thrown in the socket's callbacks ends the connection, not the firmware. */
export abstract class SocketLayer<
  Options extends { onFailure: (reason: string) => void },
> implements Closable {
  protected readonly options: Options;
  /** Undefined once it is closed. */
  protected socket: TcpSocket | undefined;

  constructor(options: Options) {
    this.options = options;
  }

  close(): void {
    this.socket?.close();
    this.socket = undefined;
  }

  protected contain(work: () => void): void {
    try {
      if (this.socket) work();
    } catch (error) {
      this.fail(error instanceof Error ? error.message : String(error));
    }
  }

  protected fail(reason: string): void {
    if (!this.socket) return;
    this.close();
    this.options.onFailure(reason);
  }
}
