import { messageOf } from "../data/errors.js";
import { shorten } from "../data/text.js";

/** The log keeps this many lines; a new one pushes the oldest out. */
const CAPACITY = 16;
const MAX_LINE_LENGTH = 160;

/** Not with a regular expression, which takes kilobytes of heap while it runs. */
function withoutControls(text: string): string {
  let clean = text;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code < 0x20 || (code >= 0x7f && code < 0xa0)) clean = `${clean.slice(0, at)} ${clean.slice(at + 1)}`;
  }
  return clean;
}

/** Lines in ESP-IDF's form: `I (12345) mqtt: connected`. They are numbered, so readers need no queue. */
export class Log {
  readonly #lines: string[] = [];
  readonly #uptime: () => number;
  readonly #print: (line: string) => void;
  readonly #listeners: (() => void)[] = [];
  #count = 0;

  constructor(uptime: () => number, print: (line: string) => void) {
    this.#uptime = uptime;
    this.#print = print;
  }

  /** The number of the oldest line that is still kept. */
  get first(): number {
    return Math.max(0, this.#count - CAPACITY);
  }

  /** The number that the next line will get. */
  get end(): number {
    return this.#count;
  }

  line(number: number): string {
    return this.#lines[number % CAPACITY] ?? "";
  }

  /** A listener must neither throw nor log. */
  subscribe(listener: () => void): void {
    this.#listeners.push(listener);
  }

  info(tag: string, text: string): void {
    this.add("I", tag, text);
  }

  warn(tag: string, text: string): void {
    this.add("W", tag, text);
  }

  error(tag: string, cause: unknown): void {
    this.add("E", tag, messageOf(cause));
  }

  private add(level: string, tag: string, text: string): void {
    const oneLine = withoutControls(shorten(text, MAX_LINE_LENGTH));
    const line = `${level} (${this.#uptime()}) ${tag}: ${oneLine}`;
    this.#lines[this.#count++ % CAPACITY] = line;
    this.#print(line);
    for (const listener of this.#listeners) listener();
  }
}
