/** Cuts P1 telegrams and DLMS messages, plain or encrypted, out of a stream and checks them. */
import { CIPHERED, decipher, envelopeOf, LONGEST_HEAD, TITLE_BYTES, type Keys } from "./ciphering.js";
import { crc16Arc } from "./crc16.js";
import { readList } from "./dlms-list.js";
import { DsmrTelegram } from "./dsmr-telegram.js";
import type { FrameListener, Problem } from "./frame.js";
import { Framer } from "./framer.js";
import { FLAG, HdlcReader, isFormat, type MessageListener } from "./hdlc.js";

const LF = 0x0a;
const CR = 0x0d;
const END = 0x21;
const CLOSING_BRACKET = 0x29;
const START = 0x2f;
/** `!`, four digits, CR and LF. */
const TRAILER_BYTES = 7;

export interface DsmrOptions extends Keys {
  readonly capacity: number;
  /** If false, a telegram is judged by its form alone. */
  readonly checksum: boolean;
}

export class DsmrFramer extends Framer implements MessageListener {
  readonly #options: DsmrOptions;
  #searched = 0;
  #hdlc: HdlcReader | undefined;

  constructor(options: DsmrOptions, listener: FrameListener) {
    super(options.capacity, listener);
    this.#options = options;
  }

  override abandon(): void {
    super.abandon();
    this.#hdlc?.abandon();
  }

  /** From HDLC, whose checksum has held. */
  onMessage(message: Uint8Array): void {
    if (message[0] !== CIPHERED) return this.takePlain(message, "malformed");
    const envelope = envelopeOf(message);
    if (envelope?.end !== message.length) return this.onProblem("malformed");
    const opened = decipher(message, envelope, this.#options);
    if (typeof opened === "string") this.onProblem(opened);
    // With no tag, only its form tells that the key was right.
    else this.takePlain(opened, envelope.tagBytes > 0 ? "malformed" : "wrong key");
  }

  onProblem(problem: Problem): void {
    this.listener.onProblem(problem);
  }

  protected restart(): void {
    this.#searched = 0;
  }

  protected isFrameStart(bytes: Uint8Array): boolean {
    return bytes[0] === CIPHERED || bytes[0] === FLAG ? bytes.length >= LONGEST_HEAD : holdsDataLine(bytes);
  }

  protected scan(bytes: Uint8Array, full: boolean): number {
    if (bytes[0] === CIPHERED) return this.#scanCiphered(bytes);
    if (bytes[0] === FLAG) return (this.#hdlc ??= new HdlcReader(this.#options.capacity, this)).scan(bytes);
    const binary = binaryStart(bytes, this.#searched);
    const plain = binary < 0 ? bytes : bytes.subarray(0, binary);
    if (bytes[0] !== START) {
      const start = plain.indexOf(START);
      // A flag at the very end may yet open a frame.
      return start >= 0 ? start : plain.length - (binary < 0 && bytes[bytes.length - 1] === FLAG ? 1 : 0);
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
    if (binary < 0 && !full) return 0;
    const next = binary < 0 ? lastHeader(bytes) || bytes.length : binary;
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
    const envelope = envelopeOf(bytes);
    // Outside HDLC, nothing but the tag would show damage.
    if (!envelope?.tagBytes) return 1;
    if (envelope.end > this.#options.capacity) return this.#refuse("too long");
    if (envelope.end > bytes.length) return 0;
    const opened = decipher(bytes, envelope, this.#options);
    if (typeof opened === "string") return this.#refuse(opened);
    this.takePlain(opened, "malformed");
    return envelope.end;
  }

  private takePlain(message: Uint8Array, ifMalformed: Problem): void {
    const last = message[0] === START ? message.lastIndexOf(END) : -1;
    const digits = last > 0 ? checksumAfter(message, last) : undefined;
    if (digits !== undefined) return this.#take(message.subarray(0, last + 1), digits);
    const list = readList(message);
    if (typeof list !== "string") this.listener.onFrame(list);
    else this.onProblem(list === "malformed" ? ifMalformed : list);
  }

  /** Drops one byte only: if this frame broke off, the next starts inside it. */
  #refuse(problem: Problem): number {
    this.listener.onProblem(problem);
    return 1;
  }
}

/** Where a ciphered message or an HDLC frame may start, or -1. No plain telegram holds such bytes. */
function binaryStart(bytes: Uint8Array, from: number): number {
  const ciphered = bytes.indexOf(CIPHERED, from);
  // Spares a telegram that is well under way a second search.
  if (bytes[0] === START && holdsDataLine(bytes)) return ciphered;
  let flag = bytes.indexOf(FLAG, from > 0 ? from - 1 : 0);
  while (flag >= 0 && !isFormat(bytes[flag + 1])) flag = bytes.indexOf(FLAG, flag + 1);
  return flag < 0 || (ciphered >= 0 && ciphered < flag) ? ciphered : flag;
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
