import type { Crypto } from "../../../modules/platform/platform.js";
import { fileOf, Partition, type Disk } from "./partition.js";

/** Which of the two programs an image stands for. Its own code cannot run here. */
export type Program = "main" | "recovery";

// esp_app_format.h, and esp_app_desc_t at the start of the first segment.
const HEADER_BYTES = 24;
const HASH_BYTES = 32;
const VERSION_AT = 48;
export const IMAGE_MAGIC = 0xe9;

function verify(bytes: Uint8Array, crypto: Crypto): Program | undefined {
  const view = new DataView(bytes.buffer);
  if (bytes[0] !== IMAGE_MAGIC) return undefined;
  let end = HEADER_BYTES;
  for (let left = bytes[1]!; left > 0 && end + 8 <= bytes.length; left--)
    end += 8 + view.getUint32(end + 4, true);
  end += 16 - (end % 16);
  if (end + HASH_BYTES > bytes.length) return undefined;
  const digest = crypto.digest("SHA256");
  digest.write(bytes.subarray(0, end));
  if (new Uint8Array(digest.close()).join() !== bytes.subarray(end, end + HASH_BYTES).join())
    return undefined;
  const version = String.fromCharCode(...bytes.subarray(VERSION_AT, VERSION_AT + 32));
  return version.startsWith("Wattlet recovery") ? "recovery" : "main";
}

/** A partition for firmware. It takes memory only once an update has written to it. */
export class AppSlot {
  readonly size: number;
  readonly #label: string;
  readonly #disk: Disk | undefined;
  readonly #flashed: Program | undefined;
  #written: Partition | undefined;

  /** `flashed` is what the factory image put there. */
  constructor(label: string, size: number, flashed: Program | undefined, disk: Disk | undefined) {
    this.size = size;
    this.#label = label;
    this.#disk = disk;
    this.#flashed = flashed;
    if (disk?.load(fileOf(label))) this.#written = new Partition(label, size, disk);
  }

  get partition(): Partition {
    return (this.#written ??= new Partition(this.#label, this.size, this.#disk));
  }

  /** Undefined if it holds no whole image. */
  program(crypto: Crypto): Program | undefined {
    return this.#written ? verify(this.#written.bytes, crypto) : this.#flashed;
  }
}
