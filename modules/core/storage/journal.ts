/**
 * Numbered counters in raw flash, safe against a power cut at any moment.
 *
 * The blocks form a ring and are filled with 12-byte slots: a tag, a format version, a 48-bit value
 * (little-endian) and a CRC-32 of those 8 bytes. Slot 0 is the block's header, whose value is its
 * sequence number. The other slots are tagged with their counter, and a later one overrides an earlier.
 * A new block gets a copy of every counter first and its header last, so the newest block with a valid
 * header always holds everything, and no other block is ever needed.
 */
import type { Flash } from "../../platform/platform.js";
import { crc32 } from "../data/crc32.js";

const VERSION = 1;
const SLOT = 12;
const HEADER_TAG = 0xfe;
const MAX_VALUE = 2 ** 48 - 1;
const SLOTS_PER_READ = 32;

export class Journal {
  readonly #flash: Flash;
  readonly #blocks: number;
  readonly #blockLength: number;
  readonly #values: (number | undefined)[] = [];
  readonly #slot = new Uint8Array(SLOT);
  /** Both chips, and every host, are little-endian. */
  readonly #words = new Int32Array(this.#slot.buffer);
  /** The newest block with a header. */
  #block = -1;
  #sequence = 0;
  #offset: number;

  constructor(flash: Flash) {
    const { blocks, blockLength } = flash.status();
    this.#flash = flash;
    this.#blocks = blocks;
    this.#blockLength = blockLength;
    this.#offset = blockLength;
    for (let block = 0; block < blocks; block++) {
      this.#slot.set(new Uint8Array(flash.read(SLOT, block * blockLength)));
      const sequence = this.#slot[0] === HEADER_TAG ? this.decode() : undefined;
      if (sequence === undefined || sequence <= this.#sequence) continue;
      this.#sequence = sequence;
      this.#block = block;
    }
    if (this.#block >= 0) this.replay();
  }

  read(counter: number): number {
    return this.#values[counter] ?? 0;
  }

  /** When this returns, the value is in flash. When it throws, `read` still gives the old one. */
  write(counter: number, value: number): void {
    if (!Number.isInteger(value) || value < 0 || value > MAX_VALUE)
      throw new RangeError(`the journal cannot hold ${value}`);
    if (this.#offset + SLOT > this.#blockLength) this.startBlock();
    const address = this.#block * this.#blockLength + this.#offset;
    this.#offset += SLOT;
    this.writeSlot(address, counter, value);
    this.#values[counter] = value;
  }

  private replay(): void {
    const start = this.#block * this.#blockLength;
    const end = this.#blockLength - (this.#blockLength % SLOT);
    this.#offset = SLOT;
    for (let offset = SLOT; offset < end; offset += SLOTS_PER_READ * SLOT) {
      const bytes = new Uint8Array(
        this.#flash.read(Math.min(SLOTS_PER_READ * SLOT, end - offset), start + offset),
      );
      for (let at = 0; at < bytes.length; at += SLOT) {
        this.#slot.set(bytes.subarray(at, at + SLOT));
        if (this.#slot.every((byte) => byte === 0xff)) continue;
        // A torn slot is skipped, and never written again.
        this.#offset = offset + at + SLOT;
        const value = this.decode();
        if (value !== undefined) this.#values[this.#slot[0]!] = value;
      }
    }
  }

  /** A block that fails is passed over. The one in use is never erased. */
  private startBlock(): void {
    let failure: unknown;
    for (let step = 1; step < this.#blocks; step++) {
      try {
        return this.fill((this.#block + step) % this.#blocks);
      } catch (error) {
        failure = error;
      }
    }
    throw failure;
  }

  private fill(block: number): void {
    const start = block * this.#blockLength;
    let offset = SLOT;
    this.#flash.eraseBlock(block);
    this.#values.forEach((value, counter) => {
      this.writeSlot(start + offset, counter, value ?? 0);
      offset += SLOT;
    });
    this.writeSlot(start, HEADER_TAG, ++this.#sequence);
    this.#block = block;
    this.#offset = offset;
  }

  private writeSlot(address: number, tag: number, value: number): void {
    const words = this.#words;
    words[0] = tag | (VERSION << 8) | (value << 16);
    words[1] = value / 0x10000;
    words[2] = crc32(this.#slot, 0, 8);
    this.#flash.write(this.#slot, address);
    // Worn flash fails without an error.
    const written = new Int32Array(this.#flash.read(SLOT, address));
    if (written[0] !== words[0] || written[1] !== words[1] || written[2] !== words[2])
      throw new Error("flash did not keep what was written");
  }

  private decode(): number | undefined {
    const words = this.#words;
    if (this.#slot[1] !== VERSION || words[2] !== crc32(this.#slot, 0, 8)) return undefined;
    return (words[0]! >>> 16) + (words[1]! >>> 0) * 0x10000;
  }
}
