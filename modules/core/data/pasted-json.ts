/** JSON as it is copied from a console, a forum or a word processor. */
import { CodePointReader, Utf8Buffer } from "./code-points.js";
import type { Refusal } from "./errors.js";
import { invalidJson, parseJson, parseJsonText } from "./json.js";
import { needRoom } from "./room.js";

export const NEWLINE = 0x0a;
export const COMMA = 0x2c;
export const COLON = 0x3a;
export const OPEN_LIST = 0x5b;
export const OPEN_OBJECT = 0x7b;
const SPACE = 0x20;
const QUOTE = 0x22;
const STAR = 0x2a;
const SLASH = 0x2f;
const BACKSLASH = 0x5c;

type Mode = "code" | "text" | "escape" | "slash" | "line comment" | "comment" | "comment star";

/** `depth` is given for a bracket, a comma or a colon outside quotes: the number of brackets around it. */
type Emit = (code: number, depth?: number) => void;

function isSpace(code: number): boolean {
  if (code < 0x80) return code <= SPACE;
  return code === 0xa0 || code === 0xfeff || (code >= 0x2000 && code <= 0x200f) || code === 0x202f;
}

function isCurlyQuote(code: number): boolean {
  return code >= 0x201c && code <= 0x201f;
}

/**
 * Turns it into strict JSON as it arrives. It drops comments, spaces, a comma before a closing bracket, and words
 * around the outermost brackets, and straightens quotes. Line breaks stay, for the errors of whoever parses the rest.
 */
export class JsonTidier {
  line = 1;
  /** The outermost bracket has opened. */
  started = false;
  readonly #subject: string;
  readonly #reader: CodePointReader;
  readonly #emit: Emit;
  #mode: Mode = "code";
  #depth = 0;
  #curly = false;
  /** What came last. A comma is held back until it is known what follows. */
  #last: "mark" | "value" | "value and space" | "comma" = "mark";

  constructor(subject: string, emit: Emit) {
    this.#subject = subject;
    this.#emit = emit;
    this.#reader = new CodePointReader(subject, (code) => this.take(code));
  }

  write(bytes: Uint8Array): void {
    this.#reader.write(bytes);
  }

  end(): void {
    this.#reader.end();
    if (this.#depth > 0) throw this.refusal("it ends too soon; copy all of it");
  }

  private refusal(cause: string): Refusal {
    return invalidJson(this.#subject, this.line, cause);
  }

  private take(code: number): void {
    const mode = this.#mode;
    if (mode === "text" || mode === "escape") return this.takeText(code);
    if (mode === "code") this.takeCode(code);
    else if (mode === "slash") this.takeAfterSlash(code);
    else if (mode === "line comment") this.#mode = code === NEWLINE ? "code" : mode;
    else if (mode === "comment star" && code === SLASH) this.#mode = "code";
    else this.#mode = code === STAR ? "comment star" : "comment";
    if (code !== NEWLINE) return;
    this.line++;
    this.#emit(code);
  }

  private takeText(code: number): void {
    if (code === NEWLINE) throw this.refusal('a closing " is missing, or a line break is inside the quotes');
    const plain = this.#mode === "text";
    const closes = plain && (code === QUOTE || (this.#curly && isCurlyQuote(code)));
    this.#mode = closes ? "code" : plain && code === BACKSLASH ? "escape" : "text";
    this.#emit(closes ? QUOTE : code);
  }

  private takeAfterSlash(code: number): void {
    this.#mode = code === SLASH ? "line comment" : code === STAR ? "comment" : "code";
    if (this.#mode !== "code") return this.takeCode(SPACE);
    if (this.#depth > 0) throw this.refusal("a / outside quotes");
    this.takeCode(code);
  }

  private takeCode(code: number): void {
    const opens = code === OPEN_OBJECT || code === OPEN_LIST;
    const closes = code === 0x7d || code === 0x5d;
    const quote = code === QUOTE || isCurlyQuote(code);
    if (isSpace(code)) {
      if (this.#last === "value") this.#last = "value and space";
    } else if (code === SLASH) this.#mode = "slash";
    else if (this.#depth > 0 || (opens && !this.started)) this.takeToken(code, opens, closes, quote);
    // Words are skipped, but not what may be a piece of the data.
    else if (opens || closes || quote)
      throw this.refusal(this.started ? "there is more after the end" : "it must start with {");
  }

  private takeToken(code: number, opens: boolean, closes: boolean, quote: boolean): void {
    const last = this.#last;
    this.started = true;
    if (last === "comma" && !closes) this.#emit(COMMA, this.#depth);
    this.#last = opens || code === COLON ? "mark" : "value";
    if (code === COMMA) {
      if (last === "mark" || last === "comma") throw this.refusal("a value is missing before a comma");
      this.#last = "comma";
    } else if (opens) this.#emit(code, this.#depth++);
    else if (closes) this.#emit(code, --this.#depth);
    else if (code === COLON) this.#emit(code, this.#depth);
    else {
      if (last === "value and space") this.#emit(SPACE);
      if (quote) this.#mode = "text";
      this.#curly = code !== QUOTE;
      this.#emit(quote ? QUOTE : code);
    }
  }
}

/** Like `parseJson`, for a file or a paste. */
export function parsePasted(bytes: Uint8Array, subject: string, parse = parseJson): unknown {
  try {
    return parse(bytes, subject);
  } catch (error) {
    needRoom(subject, 0, 2 * bytes.length);
    // Two bytes of UTF-16 make at most three of UTF-8.
    const tidy = new Utf8Buffer(subject, 2 * bytes.length);
    const tidier = new JsonTidier(subject, (code) => tidy.add(code));
    tidier.write(bytes);
    tidier.end();
    if (!tidier.started) throw error;
    return parse(tidy.bytes, subject);
  }
}

/** With no limit on its size, so not for the device. Undefined if it holds no object or list. */
export function parseWholePasted(bytes: Uint8Array, subject: string): unknown {
  let text = "";
  const tidier = new JsonTidier(subject, (code) => (text += String.fromCodePoint(code)));
  tidier.write(bytes);
  tidier.end();
  return tidier.started ? parseJsonText(text, subject) : undefined;
}
