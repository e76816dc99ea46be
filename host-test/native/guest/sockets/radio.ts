/** The far side of the device's interface: IP packets, and the clock. */
import { seededRandom } from "../../../board/random.js";
import { call } from "../host.js";

export const DEVICE = "192.0.2.1";
export const REMOTE = "192.0.2.2";
export const TCP_PROTOCOL = 6;
export const UDP_PROTOCOL = 17;
export const IP_HEADER = 20;
export const SEGMENT = call<number>("stack_segment_size");

export const radio = {
  start: (): void => call("radio_start"),
  setAddress: (address: string): void => call("radio_set_address", address),
  /** Hands lwIP what is on the air: now, or just before the firmware's `nth` call to it. False if nothing is. */
  arrive: (nth = 0): boolean => call("radio_arrive", nth),
  take: (): ArrayBuffer | undefined => call("radio_take"),
  /** Receive buffers that have not been given back. */
  buffers: (): number => call("radio_buffers"),
  /** From now on a packet keeps one of the few send buffers until it is taken. */
  slowDown: (): void => call("radio_slow_down"),
  advance: (ms: number): void => call("stack_advance", ms),
  loseNextTimer: (): void => call("stack_lose_timer"),
};

const octets = (address: string): number[] => address.split(".").map(Number);
const TEMPLATE = Uint8Array.of(0x45, 0, 0, 0, 0, 0, 0, 0, 64, 0, 0, 0, ...octets(REMOTE), ...octets(DEVICE));

/** Puts a packet on the air. */
export function transmit(protocol: number, header: DataView, payload: Uint8Array, to?: string): void {
  const packet = new Uint8Array(IP_HEADER + header.byteLength + payload.length);
  packet.set(TEMPLATE);
  if (to) packet.set(octets(to), 16);
  new DataView(packet.buffer).setUint16(2, packet.length);
  packet[9] = protocol;
  packet.set(new Uint8Array(header.buffer), IP_HEADER);
  packet.set(payload, IP_HEADER + header.byteLength);
  call("radio_queue", packet);
}

/** A prime, so that no lost or repeated segment goes unseen. */
const PERIOD = 1021;
const PATTERN = new Uint8Array(8 * PERIOD);
const random = seededRandom(1);
const period = Uint8Array.from({ length: PERIOD }, () => random() * 256);
for (let at = 0; at < PATTERN.length; at += PERIOD) PATTERN.set(period, at);

/** Every stream carries the same endless bytes, so each end can check what it gets. */
export function stream(offset: number, count: number): Uint8Array {
  return PATTERN.subarray(offset % PERIOD, (offset % PERIOD) + count);
}
