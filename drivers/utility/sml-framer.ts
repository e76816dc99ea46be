/** SML's transport, version 1: a start mark, messages, padding, an end mark and a CRC-16. */
import { crc16Ccitt } from "./crc16.js";
import type { FrameListener } from "./frame.js";
import { Framer } from "./framer.js";
import { SmlFile } from "./sml-file.js";

/** Four of these begin each mark. In the data, four are sent as eight. */
const ESCAPE = 0x1b;
const END = 0x1a;
const MARK_BYTES = 8;

export interface SmlOptions {
  readonly capacity: number;
  /** In hex. If not empty, other meters' values are passed over. */
  readonly serverId: string;
}

export class SmlFramer extends Framer {
  readonly #serverId: string;
  /** 0 until the buffer starts with a start mark. */
  #searched = 0;
  #escaped = false;
  #kermit = false;

  constructor({ capacity, serverId }: SmlOptions, listener: FrameListener) {
    super(capacity, listener);
    this.#serverId = serverId;
  }

  protected restart(): void {
    this.#searched = 0;
    this.#escaped = false;
  }

  protected isFrameStart(): boolean {
    return this.#searched > 0;
  }

  protected scan(bytes: Uint8Array, full: boolean): number {
    const { length } = bytes;
    if (this.#searched === 0) {
      const start = findStart(bytes);
      if (start > 0 || length < MARK_BYTES) return start;
      this.#searched = MARK_BYTES;
    }
    let at = this.#searched;
    for (let after; (at = bytes.indexOf(ESCAPE, at)) >= 0; at = after) {
      after = endOfRun(bytes, at);
      if (after + 4 > length) break;
      const run = after - at;
      if (run < 4) continue;
      if (run >= 8) this.#escaped = true;
      else if (isVersion(bytes, after)) {
        this.listener.onProblem("incomplete");
        return after - 4;
      } else if (bytes[after] === END) {
        if (this.#hasGoodChecksum(bytes, after + 2)) {
          const data = bytes.slice(MARK_BYTES, after - 4);
          this.listener.onFrame(new SmlFile(this.#escaped ? unescaped(data) : data, this.#serverId));
          return after + 4;
        }
        // Off the four-byte grid, these may be data.
        if (after % 4 !== 0) continue;
        this.listener.onProblem("checksum");
        // What looked like an escape may have been the next frame's start.
        return MARK_BYTES;
      }
    }
    this.#searched = at < 0 ? length : at;
    if (!full) return 0;
    this.listener.onProblem("too long");
    return MARK_BYTES;
  }

  /** The standard has X-25, low byte first. Some Holley meters send KERMIT, high byte first. */
  #hasGoodChecksum(bytes: Uint8Array, at: number): boolean {
    const first = bytes[at]!;
    const second = bytes[at + 1]!;
    for (const kermit of [this.#kermit, !this.#kermit]) {
      const sent = kermit ? (first << 8) | second : ((second << 8) | first) ^ 0xffff;
      if (crc16Ccitt(bytes.subarray(0, at), kermit ? 0 : 0xffff) !== sent) continue;
      this.#kermit = kermit;
      return true;
    }
    return false;
  }
}

function endOfRun(bytes: Uint8Array, at: number): number {
  while (bytes[++at] === ESCAPE);
  return at;
}

function isVersion(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === 1 && bytes[at + 1] === 1 && bytes[at + 2] === 1 && bytes[at + 3] === 1;
}

/** Where a start mark is, or may yet turn out to be. */
function findStart(bytes: Uint8Array): number {
  for (let at = 0, after; (at = bytes.indexOf(ESCAPE, at)) >= 0; at = after) {
    after = endOfRun(bytes, at);
    if (after + 4 > bytes.length) return Math.max(at, after - 4);
    if (after - at >= 4 && isVersion(bytes, after)) return after - 4;
  }
  return bytes.length;
}

/** Serves both for meters that escape anywhere and for those that do so only on the grid. */
function unescaped(data: Uint8Array): Uint8Array {
  let length = 0;
  let run = 0;
  for (const byte of data) {
    data[length++] = byte;
    run = byte === ESCAPE ? run + 1 : 0;
    if (run > 0 && run % 8 === 0) length -= 4;
  }
  return data.subarray(0, length);
}
