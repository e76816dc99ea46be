import { decodeText, encodeText } from "../../../modules/core/data/text.js";

export const BLOCK = 4096;

/** Where the flash outlives the process. */
export interface Disk {
  names(): string[];
  load(name: string): Uint8Array | undefined;
  /** Atomic. Undefined removes the file. */
  replace(name: string, bytes: Uint8Array | undefined): void;
  patch(name: string, offset: number, bytes: Uint8Array): void;
}

/** Gives, for each byte, the bits that a torn operation leaves as they were. */
export type Damage = () => number;

export function fileOf(label: string): string {
  return `${label}.bin`;
}

export function loadJson<Value>(disk: Disk | undefined, name: string): Value | undefined {
  const bytes = disk?.load(name);
  return bytes && (JSON.parse(decodeText(bytes)) as Value);
}

export function saveJson(disk: Disk | undefined, name: string, value: unknown): void {
  disk?.replace(name, encodeText(JSON.stringify(value)));
}

/** A stretch of NOR flash. */
export class Partition {
  readonly bytes: Uint8Array;
  readonly erases: Uint32Array;
  readonly #file: string;
  readonly #disk: Disk | undefined;

  constructor(label: string, size: number, disk: Disk | undefined) {
    this.bytes = new Uint8Array(size).fill(0xff);
    this.erases = new Uint32Array(size / BLOCK);
    this.#file = fileOf(label);
    this.#disk = disk;
    const saved = disk?.load(this.#file);
    if (saved) this.bytes.set(saved.subarray(0, size));
    if (saved?.length !== size) disk?.replace(this.#file, this.bytes);
  }

  program(bytes: Uint8Array, offset: number, damage?: Damage): void {
    const target = this.#range(offset, bytes.length);
    for (let at = 0; at < bytes.length; at++) target[at]! &= bytes[at]! | (damage?.() ?? 0);
    this.#disk?.patch(this.#file, offset, target);
  }

  erase(block: number, damage?: Damage): void {
    const target = this.#range(block * BLOCK, BLOCK);
    if (damage) target.forEach((byte, at) => (target[at] = byte | ~damage()));
    else target.fill(0xff);
    this.erases[block]!++;
    this.#disk?.patch(this.#file, block * BLOCK, target);
  }

  #range(offset: number, length: number): Uint8Array {
    if (offset < 0 || offset + length > this.bytes.length) throw new Error("outside the partition");
    return this.bytes.subarray(offset, offset + length);
  }
}
