/** Text that is read and kept a character at a time. */
import { Refusal } from "./errors.js";
import { notUnicode } from "./json.js";

/** Decodes UTF-8 or UTF-16 as it arrives. The first two bytes tell which. */
export class CodePointReader {
  readonly #subject: string;
  readonly #emit: (code: number) => void;
  #encoding: "utf-8" | "utf-16le" | "utf-16be" | undefined;
  /** The first byte of a pair. */
  #held: number | undefined;
  #code = 0;
  /** How many more bytes or surrogates `#code` needs. */
  #missing = 0;

  constructor(subject: string, emit: (code: number) => void) {
    this.#subject = subject;
    this.#emit = emit;
  }

  write(bytes: Uint8Array): void {
    for (const byte of bytes) {
      if (this.#encoding === "utf-8") this.takeUtf8(byte);
      else if (this.#held === undefined) this.#held = byte;
      else this.takePair(this.#held, byte);
    }
  }

  end(): void {
    if (!this.#encoding && this.#held !== undefined) this.takeUtf8(this.#held);
    else if (this.#held !== undefined || this.#missing) throw notUnicode(this.#subject);
  }

  private takePair(first: number, second: number): void {
    this.#held = undefined;
    this.#encoding ??=
      first === 0xfe || first === 0 ? "utf-16be" : first === 0xff || second === 0 ? "utf-16le" : "utf-8";
    if (this.#encoding === "utf-8") return this.write(Uint8Array.of(first, second));
    const unit = this.#encoding === "utf-16le" ? first | (second << 8) : (first << 8) | second;
    const low = unit >> 10 === 0x37;
    if (low !== this.#missing > 0) throw notUnicode(this.#subject);
    this.#code = low ? 0x10000 + ((this.#code & 0x3ff) << 10) + (unit & 0x3ff) : unit;
    this.#missing = unit >> 10 === 0x36 ? 1 : 0;
    if (!this.#missing) this.#emit(this.#code);
  }

  private takeUtf8(byte: number): void {
    if (byte < 0x80 && !this.#missing) return this.#emit(byte);
    if ((byte >> 6 === 2) !== this.#missing > 0 || byte > 0xf4) throw notUnicode(this.#subject);
    if (this.#missing) {
      this.#code = (this.#code << 6) | (byte & 0x3f);
      if (--this.#missing === 0) this.#emit(this.#code);
    } else {
      this.#missing = byte < 0xe0 ? 1 : byte < 0xf0 ? 2 : 3;
      this.#code = byte & (0x3f >> this.#missing);
    }
  }
}

const GROWTH_BYTES = 256;

/** Gathers UTF-8, up to a limit. */
export class Utf8Buffer {
  readonly #subject: string;
  readonly #maxBytes: number;
  #bytes = new Uint8Array(0);
  #length = 0;

  constructor(subject: string, maxBytes: number) {
    this.#subject = subject;
    this.#maxBytes = maxBytes;
  }

  get bytes(): Uint8Array {
    return this.#bytes.subarray(0, this.#length);
  }

  add(code: number): void {
    if (code < 0x80) return this.addByte(code);
    let following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    this.addByte((0xff80 >> following) | (code >> (6 * following)));
    while (following--) this.addByte(0x80 | ((code >> (6 * following)) & 0x3f));
  }

  private addByte(byte: number): void {
    if (this.#length === this.#maxBytes)
      throw new Refusal(`${this.#subject}: larger than ${this.#maxBytes} bytes`, 413);
    if (this.#length === this.#bytes.length) {
      const grown = new Uint8Array(this.#length + GROWTH_BYTES);
      grown.set(this.#bytes);
      this.#bytes = grown;
    }
    this.#bytes[this.#length++] = byte;
  }
}
