import type { TcpOptions, TcpSocket } from "../../network.js";

export default class TCP extends Native("wattlet_socket_destructor") implements TcpSocket {
  constructor(options: TcpOptions) {
    super();
    native("wattlet_tcp_open").call(this, options);
  }

  read(count: number): ArrayBuffer | undefined {
    return native<ArrayBuffer | undefined>("wattlet_tcp_read").call(this, count);
  }

  write(bytes: Uint8Array): number | undefined {
    return native<number | undefined>("wattlet_tcp_write").call(this, bytes);
  }

  close(): void {
    return native("wattlet_socket_close").call(this);
  }
}
