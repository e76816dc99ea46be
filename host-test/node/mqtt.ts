/** The platform's MQTT client over MQTT.js, with the write window and the limits of the SDK's. */
import { connect, ErrorWithReasonCode, type MqttClient as MqttJs } from "mqtt";
import type { Duplex } from "node:stream";
import {
  CANNOT_CONNECT,
  describeRefusal,
  describeStranger,
  describeUnknownHost,
  HUNG_UP,
} from "../../modules/platform/mqtt-refusal.js";
import * as platform from "../../modules/platform/network.js";
import { tlsOptions, tlsReasonFor } from "./tls.js";

/** The socket's window, less what the SDK keeps for a packet's header. */
const WINDOW = 1536 - 8;

export class NodeMqttClient implements platform.MqttClient {
  readonly #client: MqttJs;
  #options: platform.MqttOptions | undefined;
  #inFlight = 0;
  #secured = false;
  #answered = false;
  #payload: Uint8Array<ArrayBuffer> | undefined;
  #outgoing: { options: platform.MqttPublish; parts: Uint8Array[]; missing: number } | undefined;

  constructor(options: platform.MqttOptions) {
    const { host, port, will, ca } = options;
    this.#options = options;
    this.#client = connect({
      ...(ca === undefined ? { protocol: "mqtt" } : { protocol: "mqtts", ...tlsOptions(host, ca) }),
      host,
      port,
      clientId: options.id,
      username: options.user,
      password: options.password,
      keepalive: options.keepAlive / 1000,
      will: will && { topic: will.topic, payload: will.message, retain: will.retain },
      protocolVersion: 4,
      reconnectPeriod: 0,
    });
    this.#client.stream.once("secureConnect", () => (this.#secured = true));
    // Before MQTT.js, which would read a web server's answer as packets.
    this.#client.stream.prependOnceListener("data", (bytes: Buffer) => {
      const stranger = describeStranger(bytes[0]!);
      this.#answered = true;
      if (stranger) this.#fail(stranger);
    });
    this.#client.on("connect", () => {
      (this.#client.stream as { setNoDelay?: () => void }).setNoDelay?.();
      this.#options?.onControl({ operation: platform.MQTT_CONNACK });
      this.#options?.onWritable(WINDOW);
    });
    this.#client.on("message", (topic, payload, { retain }) => this.#onMessage(topic, payload, retain));
    this.#client.on("error", (error) =>
      this.#fail(
        (ca !== undefined && !this.#secured && tlsReasonFor(error, host, ca)) ||
          reasonFor(error, host) ||
          this.#closedReason,
      ),
    );
    this.#client.on("close", () => this.#fail(this.#closedReason));
  }

  get #closedReason(): string {
    return this.#answered ? "the connection was closed" : HUNG_UP;
  }

  read(): ArrayBuffer | undefined {
    return this.#payload?.buffer;
  }

  write(payload: Uint8Array | null, options?: platform.MqttPublish | platform.MqttSubscribe): number {
    const subscription = options && "operation" in options;
    const topics = subscription ? options.items.map(({ topic }) => topic) : options ? [options.topic] : [];
    const size = (payload?.length ?? 0) + Buffer.byteLength(topics.join("")) + (options ? 4 : 0);
    if (!this.#options || !this.#client.connected) return 0;
    if (!options === !this.#outgoing) throw new Error("a write out of turn");
    if (this.#inFlight + size > WINDOW + 4) throw new Error("overflow");
    this.#inFlight += size;
    if (subscription) this.#client.subscribe(topics, () => {});
    else this.#addToPublish(payload ?? new Uint8Array(0), options);
    this.#reopenWindow(size);
    return Math.max(0, WINDOW - this.#inFlight);
  }

  close(): void {
    this.#options = undefined;
    // What was written still leaves, but no DISCONNECT: the broker is to publish the will.
    const stream = this.#client.stream as Partial<Duplex>;
    while (stream.writableCorked) stream.uncork?.();
    this.#client.end(true);
  }

  #addToPublish(part: Uint8Array, first: platform.MqttPublish | undefined): void {
    const outgoing = first
      ? { options: first, parts: [], missing: first.byteLength ?? part.length }
      : this.#outgoing!;
    if ((outgoing.missing -= part.length) < 0) throw new Error("more than the announced length");
    (outgoing.parts as Uint8Array[]).push(part.slice());
    this.#outgoing = outgoing.missing > 0 ? outgoing : undefined;
    if (this.#outgoing) return;
    const { topic, retain, QoS: qos = 0, id } = outgoing.options;
    this.#client.publish(topic, Buffer.concat(outgoing.parts), { retain, qos }, (error) => {
      if (qos === 1 && !error) this.#options?.onControl({ operation: platform.MQTT_PUBACK, id });
    });
  }

  /** A broker that does not read keeps the window shut. */
  #reopenWindow(size: number): void {
    const stream = this.#client.stream as Duplex;
    const reopen = (): void => {
      this.#inFlight -= size;
      if (this.#inFlight === 0) this.#options?.onWritable(WINDOW);
    };
    setImmediate(() => (stream.writableNeedDrain ? stream.once("drain", reopen) : reopen()));
  }

  #onMessage(topic: string, payload: Buffer, retain: boolean): void {
    if (2 + Buffer.byteLength(topic) + payload.length > platform.MQTT_MAX_PACKET)
      return this.#options?.onOversize();
    // The ESP32 platform has to drop empty messages.
    if (payload.length === 0) return;
    this.#payload = Uint8Array.from(payload);
    this.#options?.onReadable(payload.length, { topic, retain });
  }

  #fail(reason: string): void {
    const options = this.#options;
    if (!options) return;
    this.close();
    options.onError(reason);
  }
}

/** Undefined if the other side has closed the connection. */
function reasonFor(error: Error, host: string): string | undefined {
  if (error instanceof ErrorWithReasonCode) return describeRefusal(error.code);
  const { syscall } = error as NodeJS.ErrnoException;
  if (syscall === "getaddrinfo") return describeUnknownHost(host);
  return syscall === "read" || syscall === "write" ? undefined : CANNOT_CONNECT;
}
