/** Stands between the firmware and the host's sockets, so that they obey the virtual Wi-Fi and end with a boot. */
import type { Closable } from "../../modules/platform/io.js";
import type * as net from "../../modules/platform/network.js";
import type { Boot } from "./boot.js";
import type { VirtualWiFi } from "./wifi.js";

/** CONFIG_LWIP_MAX_ACTIVE_TCP. */
const MAX_SOCKETS = 16;
const MAX_WAITING = 64;

interface Open {
  /** Closes the host's side and tells the firmware. */
  sever(): void;
}

export class VirtualNetwork {
  /** Broker connections that the host has yet to answer. */
  connecting = 0;
  readonly #host: net.Network;
  readonly #wifi: VirtualWiFi;
  readonly #open = new Set<Open>();
  readonly #ports = new Map<number, ForwardedPort>();

  /** `ports` maps the device's ports to the host's. Any other has the same number on both. */
  constructor(host: net.Network, wifi: VirtualWiFi, ports: ReadonlyMap<number, number>) {
    this.#host = host;
    this.#wifi = wifi;
    for (const [port, hostPort] of ports) this.#forward(port, hostPort);
  }

  onWiFiChange(): void {
    if (this.#wifi.reach === "no") this.#severAll();
    for (const port of this.#ports.values()) port.admit();
  }

  close(): void {
    for (const port of this.#ports.values()) port.close();
  }

  forBoot(boot: Boot): net.Network {
    const host = this.#host;
    const wifi = this.#wifi;
    const open = this.#open;
    const ports = this.#ports;
    const forward = (port: number): ForwardedPort => this.#forward(port, port);
    const countConnecting = (change: number): number => (this.connecting += change);
    const checkRoom = (): void => {
      if (!boot.alive || !this.#wifi.started) throw new Error("no network");
      if (open.size >= MAX_SOCKETS) throw new RangeError("no socket");
    };
    boot.onEnd(() => {
      this.#severAll();
      for (const port of ports.values()) port.onReadable = undefined;
    });

    class TCP implements net.TcpSocket, Open {
      readonly #onError: () => void;
      #inner: net.TcpSocket | undefined;

      constructor(options: net.TcpOptions) {
        checkRoom();
        this.#onError = options.onError.bind(this);
        this.#inner = new host.TCP({
          ...options,
          onReadable: (count) => this.#inner && boot.run(() => options.onReadable.call(this, count)),
          onWritable: (count) => this.#inner && boot.run(() => options.onWritable.call(this, count)),
          onError: () => this.#inner && boot.run(this.#onError),
        });
        open.add(this);
      }

      read(count: number): ArrayBuffer | undefined {
        return this.#inner?.read(count);
      }

      write(bytes: Uint8Array): number | undefined {
        return this.#inner?.write(bytes);
      }

      close(): void {
        this.#inner?.close();
        this.#inner = undefined;
        open.delete(this);
      }

      sever(): void {
        this.close();
        boot.timers.set(this.#onError, 0, 0);
      }
    }

    class Listener implements net.Listener {
      readonly #number: number;
      readonly #port: ForwardedPort;

      constructor({ port, onReadable }: net.ListenerOptions) {
        checkRoom();
        this.#number = port;
        this.#port = ports.get(port) ?? forward(port);
        if (this.#port.onReadable) throw new Error("socket bind");
        this.#port.onReadable = (count) => boot.run(() => onReadable(count));
      }

      read(): net.TcpSocket | undefined {
        return this.#port.take();
      }

      close(): void {
        if (!boot.alive) return;
        this.#port.onReadable = undefined;
        if (this.#port.hostPort !== this.#number) return;
        this.#port.close();
        ports.delete(this.#number);
      }
    }

    class MQTT implements net.MqttClient, Open {
      readonly #onError: (reason: string) => void;
      #inner: net.MqttClient | undefined;
      #connecting = true;
      #telling: object | undefined;

      constructor(options: net.MqttOptions) {
        checkRoom();
        const settled = (firmware: () => void): void => {
          this.#settle();
          if (this.#inner) boot.run(firmware);
        };
        this.#onError = options.onError;
        this.#inner = new host.MQTT({
          ...options,
          onControl: (message) => settled(() => options.onControl(message)),
          onWritable: (count) => settled(() => options.onWritable(count)),
          onReadable: (count, message) => settled(() => options.onReadable(count, message)),
          onOversize: () => settled(options.onOversize),
          onError: (reason) => settled(() => options.onError(reason)),
        });
        countConnecting(+1);
        open.add(this);
        if (!wifi.routes) this.sever();
      }

      read(): ArrayBuffer | undefined {
        return this.#inner?.read();
      }

      write(payload: Uint8Array | null, options?: net.MqttPublish | net.MqttSubscribe): number {
        return this.#inner?.write(payload, options) ?? 0;
      }

      close(): void {
        this.#settle();
        // As on the chip, a client that the firmware has closed reports nothing more.
        if (this.#telling) boot.timers.clear(this.#telling);
        this.#inner?.close();
        this.#inner = undefined;
        open.delete(this);
      }

      sever(): void {
        this.close();
        this.#telling = boot.timers.set(() => this.#onError("the connection was closed"), 0, 0);
      }

      #settle(): void {
        if (this.#connecting) countConnecting(-1);
        this.#connecting = false;
      }
    }

    return { TCP, Listener, MQTT, TLS: host.TLS && tlsForBoot(host.TLS, boot) };
  }

  #forward(port: number, hostPort: number): ForwardedPort {
    const forwarded = new ForwardedPort(
      this.#host,
      hostPort,
      this.#wifi,
      () => this.#open.size < MAX_SOCKETS,
    );
    this.#ports.set(port, forwarded);
    return forwarded;
  }

  #severAll(): void {
    for (const socket of [...this.#open]) socket.sever();
  }
}

/** It runs over one of the boot's TCP sockets, and so ends with that. */
function tlsForBoot(HostTls: net.TlsClass, boot: Boot): net.TlsClass {
  return class extends HostTls {
    constructor({ client, onFailure, ...rest }: net.TlsOptions) {
      super({
        ...rest,
        client: {
          onReadable: (count) => boot.run(() => client.onReadable(count)),
          onWritable: (count) => boot.run(() => client.onWritable(count)),
          onError: () => boot.run(client.onError),
        },
        onFailure: (reason) => boot.run(() => onFailure(reason)),
      });
    }
  };
}

/** A port of the host that leads to one of the device. It stays bound while the device restarts. */
class ForwardedPort implements Closable {
  onReadable: ((count: number) => void) | undefined;
  readonly hostPort: number;
  readonly #listener: net.Listener;
  readonly #wifi: VirtualWiFi;
  readonly #hasRoom: () => boolean;
  readonly #waiting: net.TcpSocket[] = [];

  constructor(host: net.Network, port: number, wifi: VirtualWiFi, hasRoom: () => boolean) {
    this.#wifi = wifi;
    this.hostPort = port;
    this.#hasRoom = hasRoom;
    this.#listener = new host.Listener({
      port,
      onReadable: () => {
        for (let socket; (socket = this.#listener.read());) this.#waiting.push(socket);
        this.admit();
      },
    });
  }

  take(): net.TcpSocket | undefined {
    return this.#waiting.shift();
  }

  admit(): void {
    const { reach } = this.#wifi;
    for (let left = this.#waiting.length; reach === "yes" && left > 0 && this.#hasRoom(); left--)
      this.onReadable?.(1);
    for (const socket of this.#waiting.splice(reach === "soon" ? MAX_WAITING : 0)) socket.close();
  }

  close(): void {
    this.#listener.close();
  }
}
