/**
 * What travels in a Tuya robot's raw data point: AA, version, length, command, data, and the sum of command and data.
 * The length counts command and data. It has one byte in version 0, and four, big-endian, in version 1.
 */
import { sumOf } from "../byte-sum.js";

export interface Frame {
  readonly version: number;
  readonly command: number;
  readonly data: Uint8Array;
}

const START = 0xaa;

function headBytes(version: number): number {
  return version === 0 ? 3 : 6;
}

export function encodeFrame({ version, command, data }: Frame): Uint8Array {
  const head = headBytes(version);
  const length = 1 + data.length;
  const bytes = new Uint8Array(head + length + 1);
  bytes.set(version === 0 ? [START, 0, length] : [START, 1, 0, 0, length >> 8, length]);
  bytes[head] = command;
  bytes.set(data, head + 1);
  bytes[head + length] = sumOf(bytes, head, head + length);
  return bytes;
}

/** One value may hold several frames. They are copies. `fault` says why the rest could not be read. */
export function readFrames(bytes: Uint8Array): { frames: Frame[]; fault?: string } {
  const frames: Frame[] = [];
  for (let at = 0; at < bytes.length;) {
    const version = bytes[at + 1] ?? 0;
    if (bytes[at] !== START) return { frames, fault: "must start with aa" };
    if (version > 1) return { frames, fault: "its version must be 0 or 1" };
    const from = at + headBytes(version);
    let length = 0;
    for (at += 2; at < from; at++) length = length * 256 + (bytes[at] ?? 0);
    const end = from + length;
    if (length === 0 || end >= bytes.length) return { frames, fault: "its length does not match its bytes" };
    if (sumOf(bytes, from, end) !== bytes[end])
      return { frames, fault: "its checksum is not the sum of its command and data" };
    frames.push({ version, command: bytes[from]!, data: bytes.slice(from + 1, end) });
    at = end + 1;
  }
  return { frames };
}
