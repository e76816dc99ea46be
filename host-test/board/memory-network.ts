/** Sockets and a broker with no operating system under them, for runs on the virtual clock alone. */
import { concat } from "../../modules/core/data/bytes.js";
import { decodeText, encodeText } from "../../modules/core/data/text.js";
import * as net from "../../modules/platform/network.js";

const WINDOW = 1536;
const FRAGMENT = 536;

type Defer = (task: () => void) => void;

/** Both ends of one connection. The device uses the TcpSocket methods, and a test the others. */
export class MemorySocket implements net.TcpSocket {
  received: Uint8Array = new Uint8Array(0);
  closed = false;
  /** A stalled client acknowledges nothing. */
  stalled = false;
  fragment = FRAGMENT;
  readonly #defer: Defer;
  #callbacks: net.TcpCallbacks | undefined;
  #unread: Uint8Array = new Uint8Array(0);
  #readable = 0;
  #window = WINDOW;
  #hungUp = false;

  constructor(defer: Defer) {
    this.#defer = defer;
  }

  send(bytes: Uint8Array | string): void {
    this.#unread = concat(this.#unread, typeof bytes === "string" ? encodeText(bytes) : bytes);
    this.#defer(() => this.#deliver());
  }

  hangUp(): void {
    this.#hungUp = true;
    this.#defer(() => this.#deliver());
  }

  acknowledge(): void {
    this.#defer(() => this.stalled || this.#callbacks?.onWritable((this.#window = WINDOW)));
  }

  attach(callbacks: net.TcpCallbacks): void {
    this.#callbacks = callbacks;
    this.#defer(() => {
      this.#callbacks?.onWritable(WINDOW);
      this.#deliver();
    });
  }

  read(count: number): ArrayBuffer | undefined {
    if (this.closed) throw new Error("closed");
    if (count <= 0 || count > this.#readable) throw new Error("invalid");
    const bytes = this.#unread.slice(0, count);
    this.#unread = this.#unread.subarray(count);
    this.#readable -= count;
    return bytes.buffer;
  }

  write(bytes: Uint8Array): number {
    if (this.closed) throw new Error("closed");
    if (bytes.length > this.#window) throw new Error("would block");
    this.received = concat(this.received, bytes);
    this.acknowledge();
    return (this.#window -= bytes.length);
  }

  close(): void {
    this.closed = true;
    this.#callbacks = undefined;
  }

  #deliver(): void {
    if (this.#readable < this.#unread.length && this.#callbacks) {
      this.#readable = Math.min(this.#unread.length, this.#readable + this.fragment);
      this.#callbacks.onReadable(this.#readable);
      this.#defer(() => this.#deliver());
    } else if (this.#hungUp && this.#unread.length === 0) this.#callbacks?.onError();
  }
}

export interface Published {
  topic: string;
  payload: string;
  retain: boolean;
}

/** One device's view of a broker. */
export class MemoryBroker {
  up = true;
  /** A stalled broker reads nothing, and so acknowledges nothing. */
  stalled = false;
  /** Turned off for long runs. */
  recording = true;
  published: Published[] = [];
  readonly retained = new Map<string, string>();
  attempts = 0;
  client: MemoryMqttClient | undefined;

  send(topic: string, payload: string, retain = false): void {
    this.client?.deliver(topic, payload, retain);
  }

  accept(message: Published): void {
    if (this.recording) this.published.push(message);
    if (message.retain) this.retained.set(message.topic, message.payload);
  }
}

export class MemoryMqttClient implements net.MqttClient {
  readonly #broker: MemoryBroker;
  readonly #defer: Defer;
  #options: net.MqttOptions | undefined;
  #window = WINDOW;
  #incoming: Uint8Array | undefined;
  #outgoing: { options: net.MqttPublish; payload: Uint8Array } | undefined;

  constructor(broker: MemoryBroker, defer: Defer, options: net.MqttOptions) {
    this.#broker = broker;
    this.#defer = defer;
    this.#options = options;
    broker.attempts++;
    defer(() => {
      if (!this.#options) return;
      if (!broker.up) return this.drop();
      broker.client = this;
      options.onControl({ operation: net.MQTT_CONNACK });
      this.acknowledge();
    });
  }

  deliver(topic: string, payload: string, retain: boolean): void {
    this.#incoming = encodeText(payload);
    this.#options?.onReadable(this.#incoming.length, { topic, retain });
    this.#incoming = undefined;
  }

  acknowledge(): void {
    this.#defer(() => this.#broker.stalled || this.#options?.onWritable((this.#window = WINDOW)));
  }

  drop(): void {
    const options = this.#options;
    this.close();
    options?.onError("the connection was closed");
  }

  read(): ArrayBuffer | undefined {
    return this.#incoming?.slice().buffer;
  }

  write(payload: Uint8Array | null, options?: net.MqttPublish | net.MqttSubscribe): number {
    const publish = options && "topic" in options ? options : undefined;
    const size = (payload?.length ?? 0) + (publish?.topic.length ?? 0);
    if (size > this.#window) throw new Error("overflow");
    if (!options === !this.#outgoing) throw new Error("a write out of turn");
    if (publish) this.#outgoing = { options: publish, payload: new Uint8Array(0) };
    if (payload) this.#addToPublish(payload);
    if (this.#window === WINDOW) this.acknowledge();
    return (this.#window -= size);
  }

  close(): void {
    const will = this.#options?.will;
    this.#options = undefined;
    if (this.#broker.client !== this) return;
    this.#broker.client = undefined;
    if (will) this.#broker.accept({ topic: will.topic, payload: will.message, retain: will.retain });
  }

  #addToPublish(part: Uint8Array): void {
    const outgoing = this.#outgoing!;
    const { topic, retain, QoS, id, byteLength = 0 } = outgoing.options;
    outgoing.payload = concat(outgoing.payload, part);
    if (outgoing.payload.length < byteLength) return;
    this.#outgoing = undefined;
    this.#broker.accept({ topic, payload: decodeText(outgoing.payload), retain });
    if (QoS)
      this.#defer(() => this.#broker.stalled || this.#options?.onControl({ operation: net.MQTT_PUBACK, id }));
  }
}

export class MemoryNetwork implements net.Network {
  readonly broker = new MemoryBroker();
  /** By host name. Any other name leads to `broker`. */
  readonly otherBrokers = new Map<string, MemoryBroker>();
  /** What the device can connect to, by `address:port`. Each is called once the device has had its turn to write. */
  readonly servers = new Map<string, (socket: MemorySocket) => void>();
  readonly TCP: net.TcpClass;
  readonly Listener: net.ListenerClass;
  readonly MQTT: net.MqttClass;
  readonly #defer: Defer;
  readonly #listeners = new Map<number, (socket: MemorySocket) => void>();

  constructor(defer: Defer) {
    const { broker, otherBrokers, servers } = this;
    const listeners = this.#listeners;
    this.#defer = defer;
    this.TCP = class extends MemorySocket {
      constructor(options: net.TcpOptions) {
        super(defer);
        if ("from" in options) {
          (options.from as MemorySocket).attach(options);
          return options.from as MemorySocket;
        }
        const serve = servers.get(`${options.address}:${options.port}`);
        if (serve) this.attach(options);
        defer(() => (serve ? serve(this) : this.closed || options.onError()));
      }
    };
    this.Listener = class {
      #pending: MemorySocket[] = [];

      constructor({ port, onReadable }: net.ListenerOptions) {
        listeners.set(port, (socket) => onReadable(this.#pending.push(socket)));
      }

      read(): MemorySocket | undefined {
        return this.#pending.shift();
      }

      close(): void {
        this.#pending = [];
      }
    };
    this.MQTT = class extends MemoryMqttClient {
      constructor(options: net.MqttOptions) {
        super(otherBrokers.get(options.host) ?? broker, defer, options);
      }
    };
  }

  connect(port: number): MemorySocket {
    const socket = new MemorySocket(this.#defer);
    this.#listeners.get(port)!(socket);
    return socket;
  }
}
