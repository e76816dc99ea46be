import TCP from "embedded:io/socket/tcp";
import type { Listener as Accepting, ListenerOptions, TcpSocket } from "../../network.js";

export default class Listener extends Native("wattlet_socket_destructor") implements Accepting {
  constructor(options: ListenerOptions) {
    super();
    native("wattlet_listener_open").call(this, options);
  }

  read(): TcpSocket | undefined {
    return this.accept(TCP.prototype as object);
  }

  close(): void {
    return native("wattlet_socket_close").call(this);
  }

  private accept(prototype: object): TcpSocket | undefined {
    return native<TcpSocket | undefined>("wattlet_listener_read").call(this, prototype);
  }
}
