/** HDLC frames as DLMS uses them (IEC 62056-46): they carry their length, and nothing in them is escaped. */
import { crc16Ccitt } from "./crc16.js";
import type { Problem } from "./frame.js";

export const FLAG = 0x7e;
/** Flag, format and length, two addresses of up to four bytes, control, and the header's checksum. */
const LONGEST_HEAD = 14;
const SEGMENTED = 0x08;
const LLC_BYTES = 3;
/** General block transfer: tag, control, block number, acknowledged number, length. */
const BLOCK = 0xe0;
const LAST_BLOCK = 0x80;
const BLOCK_LENGTH_AT = 6;

export interface MessageListener {
  onMessage(message: Uint8Array): void;
  onProblem(problem: Problem): void;
}

/** The byte after an opening flag. */
export function isFormat(byte: number | undefined): boolean {
  return byte! >> 4 === 0xa;
}

/** Joins a message from its segments and blocks. What waits for more is never longer than `capacity`. */
export class HdlcReader {
  readonly #capacity: number;
  readonly #listener: MessageListener;
  #segments: Uint8Array | undefined;
  #blocks: Uint8Array | undefined;
  #blockNumber = 0;

  constructor(capacity: number, listener: MessageListener) {
    this.#capacity = capacity;
    this.#listener = listener;
  }

  /** As a framer's, for bytes that start with a flag. The closing flag is left, as it may open the next frame. */
  scan(bytes: Uint8Array): number {
    if (bytes.length > 1 && !isFormat(bytes[1])) return 1;
    if (bytes.length < 3) return 0;
    const end = 1 + (((bytes[1]! & 7) << 8) | bytes[2]!);
    if (bytes.length < Math.min(end, LONGEST_HEAD)) return 0;
    let at = 3;
    // The last byte of an address is odd.
    for (let addresses = 0; addresses < 2 && at < LONGEST_HEAD - 3;) addresses += bytes[at++]! & 1;
    const info = at + 3;
    if (info + 2 >= end || !holdsChecksum(bytes, info)) return 1;
    if (end > this.#capacity) this.drop("too long");
    else if (end > bytes.length) return 0;
    else if (!holdsChecksum(bytes, end)) this.drop("checksum");
    else {
      this.takeSegment(bytes.subarray(info, end - 2), (bytes[1]! & SEGMENTED) === 0);
      return end;
    }
    // If this frame broke off, the next starts inside it.
    return info;
  }

  /** Gives up the message under way. */
  abandon(): void {
    if (this.#segments ?? this.#blocks) this.drop("incomplete");
  }

  private drop(problem: Problem): void {
    this.#segments = this.#blocks = undefined;
    this.#listener.onProblem(problem);
  }

  private takeSegment(info: Uint8Array, last: boolean): void {
    const first = info[0] === 0xe6 && (info[1]! & 0xfe) === 0xe6 && info[2] === 0;
    if (first && this.#segments) this.drop("incomplete");
    // The rest of a message whose start was missed, or has been counted as a problem.
    if (!first && !this.#segments && !(this.#blocks && info[0] === BLOCK)) return;
    const joined = this.join(this.#segments, info.subarray(first ? LLC_BYTES : 0));
    this.#segments = last ? undefined : joined;
    if (!joined || !last) return;
    if (joined[0] === BLOCK) return this.takeBlock(joined);
    this.abandon();
    this.#listener.onMessage(joined);
  }

  private takeBlock(block: Uint8Array): void {
    const number = (block[2]! << 8) | block[3]!;
    if (number === 1) this.abandon();
    else if (!this.#blocks) return;
    else if (number !== this.#blockNumber + 1) return this.drop("incomplete");
    this.#blockNumber = number;
    const lengthBytes = 1 + Math.max(0, block[BLOCK_LENGTH_AT]! - 0x80);
    const joined = this.join(this.#blocks, block.subarray(BLOCK_LENGTH_AT + lengthBytes));
    const last = block[1]! & LAST_BLOCK;
    this.#blocks = last ? undefined : joined;
    if (joined && last) this.#listener.onMessage(joined);
  }

  private join(head: Uint8Array | undefined, tail: Uint8Array): Uint8Array | undefined {
    const waiting = (this.#segments?.length ?? 0) + (this.#blocks?.length ?? 0);
    if (waiting + tail.length > this.#capacity) return void this.drop("too long");
    const joined = new Uint8Array((head?.length ?? 0) + tail.length);
    if (head) joined.set(head);
    joined.set(tail, head?.length ?? 0);
    return joined;
  }
}

/** X-25 of all after the flag, in the two bytes before `end`. */
function holdsChecksum(bytes: Uint8Array, end: number): boolean {
  // A copy, since the CRC needs an even offset.
  return (
    (crc16Ccitt(bytes.slice(1, end - 2), 0xffff) ^ 0xffff) === (bytes[end - 2]! | (bytes[end - 1]! << 8))
  );
}
