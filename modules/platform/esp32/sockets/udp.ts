import type { UdpOptions, UdpSocket } from "../../network.js";

type Packet = ReturnType<UdpSocket["read"]>;

export default class UDP extends Native("wattlet_socket_destructor") implements UdpSocket {
  constructor(options: UdpOptions & { timeToLive?: number }) {
    super();
    native("wattlet_udp_open").call(this, options);
  }

  read(): Packet {
    return native<Packet>("wattlet_udp_read").call(this);
  }

  write(bytes: Uint8Array, address: string, port: number): void {
    return native("wattlet_udp_write").call(this, bytes, address, port);
  }

  add(group: string): void {
    return native("wattlet_udp_add").call(this, group);
  }

  remove(group: string): void {
    return native("wattlet_udp_remove").call(this, group);
  }

  close(): void {
    return native("wattlet_socket_close").call(this);
  }
}
