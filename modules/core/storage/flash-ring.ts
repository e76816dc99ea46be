/**
 * Records of one size in a ring of flash blocks; the oldest block is erased to make room.
 *
 * A block starts with a header in a slot of its own: its sequence number (32 bits, little-endian), the
 * format's version, three zero bytes and a CRC-32 of those 8 bytes. Block n of the sequence is at
 * n modulo the number of blocks, so a record's position counts up for ever and tells where it is.
 */
import type { Flash } from "../../platform/platform.js";
import { crc32 } from "../data/crc32.js";

const HEADER_BYTES = 12;
const BLOCK_BYTES = 4096;

export interface RingLayout {
  readonly version: number;
  readonly firstBlock: number;
  readonly blocks: number;
  readonly recordBytes: number;
}

export class FlashRing {
  /** The position that the next record gets. */
  end = 0;
  readonly perBlock: number;
  readonly #flash: Flash;
  readonly #layout: RingLayout;

  constructor(flash: Flash, layout: RingLayout) {
    this.#flash = flash;
    this.#layout = layout;
    this.perBlock = Math.floor(BLOCK_BYTES / layout.recordBytes) - 1;
    let newest = -1;
    for (let block = 0; block < layout.blocks; block++) newest = Math.max(newest, this.sequenceIn(block));
    if (newest < 0) return;
    // A torn record is not blank, and is never written again.
    this.end = (newest + 1) * this.perBlock;
    while (this.end > newest * this.perBlock && this.isBlank(this.end - 1)) this.end--;
  }

  /** The oldest position that may still be there. */
  get start(): number {
    return Math.max(0, Math.ceil(this.end / this.perBlock) - this.#layout.blocks) * this.perBlock;
  }

  /** False once the record's block has been erased, or if its erase was cut short. */
  holds(position: number): boolean {
    const sequence = Math.floor(position / this.perBlock);
    return this.sequenceIn(sequence % this.#layout.blocks) === sequence;
  }

  /** The position is used up even if this throws. */
  append(record: Uint8Array): void {
    const position = this.end++;
    if (!this.holds(position)) this.startBlock(position);
    this.program(position, record);
  }

  read(position: number): Uint8Array {
    return new Uint8Array(this.#flash.read(this.#layout.recordBytes, this.addressOf(position)));
  }

  /** Writes to the start of a record. Bytes that were left at 0xFF can be filled in later. */
  program(position: number, bytes: Uint8Array): void {
    this.#flash.write(bytes, this.addressOf(position));
  }

  private addressOf(position: number): number {
    const { firstBlock, blocks, recordBytes } = this.#layout;
    const block = firstBlock + (Math.floor(position / this.perBlock) % blocks);
    return block * BLOCK_BYTES + (1 + (position % this.perBlock)) * recordBytes;
  }

  private isBlank(position: number): boolean {
    return this.read(position).every((byte) => byte === 0xff);
  }

  /** -1 if the block has no valid header. */
  private sequenceIn(block: number): number {
    const header = new Uint8Array(
      this.#flash.read(HEADER_BYTES, (this.#layout.firstBlock + block) * BLOCK_BYTES),
    );
    const view = new DataView(header.buffer);
    const valid = header[4] === this.#layout.version && view.getInt32(8, true) === crc32(header, 0, 8);
    return valid ? view.getUint32(0, true) : -1;
  }

  private startBlock(position: number): void {
    const { version, firstBlock, blocks } = this.#layout;
    const sequence = Math.floor(position / this.perBlock);
    const block = firstBlock + (sequence % blocks);
    const header = new Uint8Array(HEADER_BYTES);
    const view = new DataView(header.buffer);
    view.setUint32(0, sequence, true);
    header[4] = version;
    view.setInt32(8, crc32(header, 0, 8), true);
    this.#flash.eraseBlock(block);
    this.#flash.write(header, block * BLOCK_BYTES);
  }
}
