import { CANNOT_CONNECT, describeRefusal, describeStranger, HUNG_UP, NOT_MQTT } from "../mqtt-refusal.js";
import { MQTT_CONNACK, MQTT_MAX_PACKET, type TcpCallbacks, type TcpSocket } from "../network.js";
import { SocketLayer } from "../socket-layer.js";

const PUBLISH = 3;
/** A packet's first byte and up to four of length. */
const MAX_HEADER = 5;
const SKIP_SIZE = 512;

export interface GateOptions {
  open: (callbacks: TcpCallbacks) => TcpSocket;
  client: TcpCallbacks;
  onOversize: () => void;
  onFailure: (reason: string) => void;
}

/**
 * The socket that the SDK's MQTT client is given. It hands over one whole packet at a time, because
 * that client (8.2.3) does not pass on the retain flag or a refusal's code, stops reading for good
 * after an empty message, and allocates whatever topic length it is told.
 */
export class MqttGate extends SocketLayer<GateOptions> {
  /** Set by the client: "number" to read a byte at a time. */
  format = "buffer";
  /** Whether the packet that is being read has the retain flag. */
  retained = false;
  #established = false;
  #answered = false;
  #window = 0;
  #outgoing: Uint8Array[] = [];
  #header: number[] = [];
  #packet: Uint8Array | undefined;
  /** Bytes of the current packet that are still to come. */
  #missing = 0;
  #readAt = 0;

  constructor(options: GateOptions) {
    super(options);
    this.socket = options.open({
      onReadable: (count) => this.contain(() => this.receive(count)),
      onWritable: (count) =>
        this.contain(() => {
          this.#established = true;
          this.#window = count;
          options.client.onWritable(count);
        }),
      onError: () => {
        if (this.#answered) this.fail("the connection was closed");
        else this.fail(this.#established ? HUNG_UP : CANNOT_CONNECT);
      },
    });
  }

  read(count = 1): number | ArrayBuffer | undefined {
    if (this.format === "number") return this.#packet?.[this.#readAt++];
    return this.#packet?.slice(this.#readAt, (this.#readAt += count)).buffer;
  }

  /** The client writes a packet in several parts; they leave as one write, and one TLS record. */
  write(bytes: Uint8Array, options?: { more?: boolean }): number {
    this.#outgoing.push(bytes);
    if (options?.more) return this.#window;
    const parts = this.#outgoing.splice(0);
    const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
    let at = 0;
    for (const part of parts) {
      whole.set(part, at);
      at += part.length;
    }
    // A broken socket gives no window, and reports its error in a later turn.
    return (this.#window = this.socket?.write(whole) ?? 0);
  }

  private receive(count: number): void {
    for (let left = count; left > 0 && this.socket;) {
      const inBody = this.#missing > 0;
      const wanted = inBody ? Math.min(left, this.#missing, SKIP_SIZE) : 1;
      const bytes = new Uint8Array(this.socket.read(wanted)!);
      left -= wanted;
      if (inBody) {
        this.#packet?.set(bytes, this.#packet.length - this.#missing);
        this.#missing -= wanted;
      } else if (!this.addToHeader(bytes[0]!)) continue;
      if (this.#missing === 0) this.deliver();
    }
  }

  /** Returns whether the header is complete. */
  private addToHeader(byte: number): boolean {
    const header = this.#header;
    const stranger = !this.#answered && describeStranger(byte);
    if (stranger) throw new Error(stranger);
    this.#answered = true;
    if (header.push(byte) > MAX_HEADER) throw new Error(NOT_MQTT);
    if (header.length === 1 || byte & 0x80) return false;
    this.#header = [];
    this.#missing = header.slice(1).reduceRight((length, digit) => length * 128 + (digit & 0x7f), 0);
    this.#packet =
      this.#missing > MQTT_MAX_PACKET ? undefined : new Uint8Array(header.length + this.#missing);
    this.#packet?.set(header);
    this.#readAt = header.length;
    return true;
  }

  private deliver(): void {
    const packet = this.#packet;
    if (!packet) return this.options.onOversize();
    const first = packet[0]!;
    const body = packet.subarray(this.#readAt);
    if (first >> 4 === MQTT_CONNACK && body[1]) return this.fail(describeRefusal(body[1]));
    const payloadAt = 2 + ((body[0] ?? 0) << 8) + (body[1] ?? 0) + (first & 6 ? 2 : 0);
    if (first >> 4 !== PUBLISH || payloadAt < body.length) {
      this.retained = (first & 1) !== 0;
      this.#readAt = 0;
      this.options.client.onReadable(packet.length);
    }
    this.#packet = undefined;
  }
}
