/** The other end of a TCP connection, packet by packet, so that a test can make it slow, deaf or rude. */
import { sameBytes } from "../assert.js";
import { IP_HEADER, SEGMENT, stream, TCP_PROTOCOL, transmit } from "./radio.js";

const FIN = 1;
const SYN = 2;
const RST = 4;
const ACK = 16;
const MSS_OPTION = 0x0204_0000;

export class Peer {
  /** Bytes that have come, in order and right. */
  received = 0;
  /** How many segments they came in. */
  segments = 0;
  established = false;
  sawFin = false;
  wasReset = false;
  /** It hears nothing, as if it had left the network. */
  deaf = false;
  /** The most that it puts in a segment. */
  fragment = SEGMENT;
  /** It takes no more bytes than this in all. */
  appetite = Infinity;
  /** Says whether to lose a segment of data. */
  loses = (): boolean => false;
  /** Stream offsets. Its FIN counts as one more byte. */
  total = 0;
  acknowledged = 0;
  #next = 0;
  #closing = false;
  #deviceWindow = 0;
  #deviceStart: number | undefined;
  #gone = false;

  /** Without `devicePort` it waits for the device to connect. */
  constructor(
    readonly port: number,
    public devicePort = 0,
    public window = 0xffff,
  ) {
    if (devicePort) this.segment(SYN, -1);
  }

  send(count: number): void {
    this.total += count;
    this.pump();
  }

  close(): void {
    this.#closing = true;
    this.pump();
  }

  reset(): void {
    // Only the very next number is believed.
    for (const offset of new Set([this.acknowledged, this.#next])) this.segment(RST, offset);
    this.#gone = true;
  }

  setWindow(window: number): void {
    this.window = window;
    this.segment(ACK, this.#next);
  }

  /** Its timer: sends again what is not acknowledged, or probes a closed window. */
  retry(): void {
    if (this.deaf || this.#gone) return;
    if (!this.established) return this.devicePort ? this.segment(SYN, -1) : undefined;
    this.#next = this.acknowledged;
    if (this.#deviceWindow === 0) this.segment(ACK, this.#next - 1);
    this.pump();
  }

  hear(packet: DataView): void {
    if (this.deaf) return;
    const flags = packet.getUint8(IP_HEADER + 13);
    const sequence = packet.getUint32(IP_HEADER + 4);
    const acknowledged = packet.getUint32(IP_HEADER + 8) - 1;
    if (flags & RST) return void (this.wasReset = this.#gone = true);
    this.devicePort = packet.getUint16(IP_HEADER);
    if (flags & SYN) this.#deviceStart = sequence + 1;
    if (this.#gone) return this.segment(RST | ACK, acknowledged);
    if (!(flags & ACK)) return this.segment(SYN | ACK, -1);
    this.established = true;
    this.acknowledged = Math.max(this.acknowledged, acknowledged);
    this.#next = Math.max(this.#next, this.acknowledged);
    this.#deviceWindow = packet.getUint16(IP_HEADER + 14);

    const data = new Uint8Array(packet.buffer, IP_HEADER + (packet.getUint8(IP_HEADER + 12) >> 4) * 4);
    const offset = (sequence - this.#deviceStart!) | 0;
    if (data.length > 0) sameBytes(data, stream(offset, data.length));
    if (offset <= this.received && this.room > 0) {
      if (offset + data.length > this.received) this.segments++;
      this.received = Math.max(this.received, offset + data.length);
      this.sawFin ||= (flags & FIN) !== 0;
    }
    if (data.length > 0 || flags & (SYN | FIN)) this.segment(ACK, this.#next);
    this.pump();
  }

  private get room(): number {
    return Math.min(this.window, this.appetite - this.received);
  }

  private pump(): void {
    while (this.established && !this.#gone) {
      const room = this.acknowledged + this.#deviceWindow - this.#next;
      const count = Math.min(this.total - this.#next, this.fragment, room);
      if (count <= 0) {
        if (this.#closing && this.#next === this.total) this.segment(FIN | ACK, this.#next++);
        return;
      }
      if (!this.loses()) this.segment(ACK, this.#next, count);
      this.#next += count;
    }
  }

  private segment(flags: number, offset: number, count = 0): void {
    const header = new DataView(new ArrayBuffer(flags & SYN ? 24 : 20));
    header.setUint16(0, this.port);
    header.setUint16(2, this.devicePort);
    header.setUint32(4, offset + 1);
    header.setUint32(8, (this.#deviceStart ?? 0) + this.received + Number(this.sawFin));
    header.setUint8(12, header.byteLength << 2);
    header.setUint8(13, flags);
    header.setUint16(14, this.room);
    if (flags & SYN) header.setUint32(20, MSS_OPTION + SEGMENT);
    transmit(TCP_PROTOCOL, header, stream(Math.max(offset, 0), count));
  }
}
