/** A frame is 55 AA, version, command, a big-endian length, the data, and the sum of all those bytes. */
import { sumOf } from "../byte-sum.js";

export const MAX_DATA_BYTES = 1028;
const HEAD_BYTES = 6;

export type FrameHandler = (command: number, data: Uint8Array, version: number) => void;

export function encodeFrame(command: number, data: ArrayLike<number>): Uint8Array {
  const end = HEAD_BYTES + data.length;
  const frame = new Uint8Array(end + 1);
  frame.set([0x55, 0xaa, 0, command, data.length >> 8, data.length]);
  frame.set(data, HEAD_BYTES);
  frame[end] = sumOf(frame, 0, end);
  return frame;
}

export function join(first: Uint8Array | undefined, second: Uint8Array): Uint8Array {
  if (!first) return second;
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

/** Finds frames in a stream. After a bad one it moves on by a single byte, so that none behind it is lost. */
export class FrameParser {
  /** Frames with a wrong sum, too long, or cut short. */
  damaged = 0;
  /** The start of a frame. Between frames the parser holds no buffer. */
  held: Uint8Array | undefined;
  readonly #onFrame: FrameHandler;

  /** `data` is only good during the call. */
  constructor(onFrame: FrameHandler) {
    this.#onFrame = onFrame;
  }

  push(bytes: Uint8Array): void {
    this.scan(join(this.held, bytes), false);
  }

  /** The line has gone quiet, so what is held will not be completed. */
  flush(): void {
    if (this.held) this.scan(this.held, true);
  }

  private scan(bytes: Uint8Array, ended: boolean): void {
    this.held = undefined;
    for (let at = 0; (at = bytes.indexOf(0x55, at)) >= 0; at++) {
      if ((bytes[at + 1] ?? 0xaa) !== 0xaa) continue;
      const length = ((bytes[at + 4] ?? 0) << 8) | (bytes[at + 5] ?? 0);
      const end = at + HEAD_BYTES + length;
      if (end >= bytes.length && length <= MAX_DATA_BYTES && !ended) {
        this.held = bytes.slice(at);
        return;
      }
      if (length <= MAX_DATA_BYTES && end < bytes.length && sumOf(bytes, at, end) === bytes[end]) {
        this.#onFrame(bytes[at + 3]!, bytes.subarray(at + HEAD_BYTES, end), bytes[at + 2]!);
        at = end;
      } else this.damaged++;
    }
  }
}
