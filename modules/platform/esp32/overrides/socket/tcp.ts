import type { TcpOptions, TcpSocket } from "../../../network.js";

// xsc binds these to the C functions of the given names.
declare function native<Result = void>(name: string): (...parameters: unknown[]) => Result;
declare function Native(destructor: string): new () => object;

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
