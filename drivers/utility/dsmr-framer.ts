/** Cuts P1 telegrams, plain or encrypted, out of a stream and checks them. */
import type { Crypto } from "../../modules/platform/platform.js";
import { crc16Arc } from "./crc16.js";
import { DsmrTelegram } from "./dsmr-telegram.js";
import type { FrameListener, Problem } from "./frame.js";
import { Framer } from "./framer.js";

const LF = 0x0a;
const CR = 0x0d;
const END = 0x21;
const CLOSING_BRACKET = 0x29;
const START = 0x2f;
/** `!`, four digits, CR and LF. */
const TRAILER_BYTES = 7;

// DLMS general-glo-ciphering: DB 08, system title, BER length, security byte, counter, ciphertext, tag.
const CIPHERED = 0xdb;
const TITLE_BYTES = 8;
const LENGTH_AT = 10;
const LONGEST_HEAD = 14;
const AUTHENTICATED_AND_ENCRYPTED = 0x30;
const COUNTER_BYTES = 4;
const TAG_BYTES = 12;

export interface DsmrOptions {
  readonly capacity: number;
  /** If false, a telegram is judged by its form alone. */
  readonly checksum: boolean;
  readonly crypto: Pick<Crypto, "openAesGcm">;
  readonly key: Uint8Array | undefined;
  readonly authKey: Uint8Array;
}

export class DsmrFramer extends Framer {
  readonly #options: DsmrOptions;
  #searched = 0;

  constructor(options: DsmrOptions, listener: FrameListener) {
    super(options.capacity, listener);
    this.#options = options;
  }

  protected restart(): void {
    this.#searched = 0;
  }

  protected isFrameStart(bytes: Uint8Array): boolean {
    return bytes[0] === CIPHERED ? bytes.length >= LONGEST_HEAD : holdsDataLine(bytes);
  }

  protected scan(bytes: Uint8Array, full: boolean): number {
    if (bytes[0] === CIPHERED) return this.#scanCiphered(bytes);
    // No plain telegram holds this byte.
    const ciphered = bytes.indexOf(CIPHERED, this.#searched);
    const plain = ciphered < 0 ? bytes : bytes.subarray(0, ciphered);
    if (bytes[0] !== START) {
      const start = plain.indexOf(START);
      return start < 0 ? plain.length : start;
    }
    let end = plain.indexOf(END, this.#searched);
    for (; end >= 0; end = plain.indexOf(END, end + 1)) {
      const digits = checksumAfter(plain, end);
      if (digits === undefined && end + TRAILER_BYTES > plain.length) break;
      if (digits === undefined) continue;
      this.#take(plain.subarray(0, end + 1), digits);
      return end + 1;
    }
    this.#searched = end < 0 ? bytes.length : end;
    if (ciphered < 0 && !full) return 0;
    const next = ciphered < 0 ? lastHeader(bytes) || bytes.length : ciphered;
    if (holdsDataLine(bytes.subarray(0, next)))
      this.listener.onProblem(next < bytes.length ? "incomplete" : "too long");
    return next;
  }

  /** A telegram that broke off has the next one inside it. */
  #take(bytes: Uint8Array, digits: string): void {
    let result = this.#check(bytes, digits);
    const start = typeof result === "string" ? lastHeader(bytes) : 0;
    if (start > 0) {
      if (holdsDataLine(bytes.subarray(0, start))) this.listener.onProblem("incomplete");
      result = this.#check(bytes.slice(start), digits);
    }
    if (typeof result !== "string") this.listener.onFrame(result);
    else if (holdsDataLine(bytes.subarray(start))) this.listener.onProblem(result);
  }

  #check(bytes: Uint8Array, digits: string): DsmrTelegram | Problem {
    const { checksum } = this.#options;
    if (checksum && digits !== "")
      return crc16Arc(bytes, 0) === parseInt(digits, 16) ? new DsmrTelegram(bytes.slice()) : "checksum";
    const telegram = new DsmrTelegram(bytes.slice());
    return telegram.problem(checksum) ?? telegram;
  }

  #scanCiphered(bytes: Uint8Array): number {
    if (bytes.length > 1 && bytes[1] !== TITLE_BYTES) return 1;
    if (bytes.length < LONGEST_HEAD) return 0;
    const first = bytes[LENGTH_AT]!;
    const securityAt = LENGTH_AT + 1 + (first > 0x80 ? first - 0x80 : 0);
    if (first > 0x82 || bytes[securityAt] !== AUTHENTICATED_AND_ENCRYPTED) return 1;
    const end = securityAt + (first === 0x82 ? bytes[LENGTH_AT + 1]! << 8 : 0) + bytes[securityAt - 1]!;
    const sealedAt = securityAt + 1 + COUNTER_BYTES;
    if (end <= sealedAt + TAG_BYTES) return 1;
    const { capacity, crypto, key, authKey } = this.#options;
    if (end > capacity) return this.#refuse("too long");
    if (end > bytes.length) return 0;
    if (!key) return this.#refuse("no key");
    const opened = crypto.openAesGcm({
      key,
      iv: Uint8Array.of(...bytes.subarray(2, LENGTH_AT), ...bytes.subarray(securityAt + 1, sealedAt)),
      additional: Uint8Array.of(AUTHENTICATED_AND_ENCRYPTED, ...authKey),
      ciphertext: bytes.subarray(sealedAt, end - TAG_BYTES),
      tag: bytes.subarray(end - TAG_BYTES, end),
    });
    if (!opened) return this.#refuse("wrong key");
    const last = opened.lastIndexOf(END);
    const digits = opened[0] === START && last > 0 ? checksumAfter(opened, last) : undefined;
    if (digits === undefined) this.listener.onProblem("malformed");
    else this.#take(opened.subarray(0, last + 1), digits);
    return end;
  }

  /** Drops one byte only: if this frame broke off, the next starts inside it. */
  #refuse(problem: Problem): number {
    this.listener.onProblem(problem);
    return 1;
  }
}

/** The hex digits after the `!` at `end`: none before DSMR 4, and some meters drop leading zeros. */
function checksumAfter(bytes: Uint8Array, end: number): string | undefined {
  const trailer = String.fromCharCode(...bytes.subarray(end + 1, end + TRAILER_BYTES));
  return /^[\da-f]{4}|^[\da-f]{0,3}(?=\r?\n)/i.exec(trailer)?.[0];
}

function holdsDataLine(bytes: Uint8Array): boolean {
  for (let at = 0; (at = bytes.indexOf(CLOSING_BRACKET, at) + 1) > 0;)
    if (bytes[at] === CR && bytes[at + 1] === LF) return true;
  return false;
}

/** The last `/` that is not part of a value, such as the one in m3/h. */
function lastHeader(bytes: Uint8Array): number {
  let at = bytes.lastIndexOf(START);
  for (; at > 0; at = bytes.lastIndexOf(START, at - 1)) {
    const lineEnd = bytes.indexOf(LF, at);
    if (lineEnd < 0 || bytes[lineEnd - 2] !== CLOSING_BRACKET) break;
  }
  return at;
}
