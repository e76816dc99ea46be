/** The lines of a P1 telegram (IEC 62056-21 mode D). */
import { PRESENT, type Frame, type Problem, type Reading } from "./frame.js";

// A global on Node and xsnap; the ESP32 platform installs the SDK's.
declare const TextDecoder: new () => { decode(bytes: Uint8Array): string };

const LF = 0x0a;
const OPENING_BRACKET = 0x28;
const MAX_HEADER_BYTES = 100;

interface Patterns {
  readonly code: RegExp;
  readonly number: RegExp;
  /** Versions, clocks, ids, messages, tariffs and status words: their digits are not a number. */
  readonly textCode: RegExp;
}

/** Compiled once for each pass. XS keeps a state for each character of a repeat, so all repeats are bounded. */
function compilePatterns(): Patterns {
  return {
    code: /^(\d{1,3}-\d{1,3}:)?([\dCF]{1,3}\.[\dF]{1,3}(?:\.\d{1,3})?)(?:[*&.](\d{1,3}))?\(/,
    number: /^(?:\+|(-))?0{0,20}(\d{1,20}(?:\.\d{1,20})?)(?:\*([^*()]{0,12}))?$/,
    textCode: /:(?:[0CF]\.|(?:1|42)\.0\.|96\.(?![37]\.))/,
  };
}

export class DsmrTelegram implements Frame {
  readonly #bytes: Uint8Array;

  /** From the `/` to the `!`. */
  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  get identification(): string {
    const header = this.#bytes.subarray(1, Math.min(this.#bytes.indexOf(LF), MAX_HEADER_BYTES));
    return new TextDecoder().decode(header).trim();
  }

  readings(): Generator<Reading, void> {
    return this.lines(undefined);
  }

  /** Judges a telegram by its form, for want of a checksum. */
  problem(checksumIfModern: boolean): Problem | undefined {
    const { identification } = this;
    const unprintable = /[^ -~]/;
    // These versions and a clock with a season came with DSMR 4, and so did the checksum.
    const modern = /:0\.2\.8 [4-9]|^0-0:96\.1\.4 |^0-0:1\.0\.0 \d{12}[SW]/;
    // The UART gives 0 for a byte with a wrong parity.
    let malformed =
      this.#bytes.includes(0) || identification.includes("/") || unprintable.test(identification);
    let count = 0;
    for (const { code, value, type } of this.lines(() => (malformed = true))) {
      count++;
      if (type !== "text") continue;
      if (checksumIfModern && modern.test(`${code} ${value}`)) return "checksum";
      if (value.includes("*") || value.includes("(") || unprintable.test(value)) malformed = true;
    }
    return malformed || count === 0 || hasLostBytes(this.#bytes) ? "malformed" : undefined;
  }

  private *lines(onMalformed: (() => void) | undefined): Generator<Reading, void> {
    const bytes = this.#bytes;
    const decoder = new TextDecoder();
    const patterns = compilePatterns();
    const last = bytes.length - 1;
    for (let start = bytes.indexOf(LF) + 1, end; start > 0 && start < last; start = end) {
      end = start;
      // Before DSMR 4, the gas reading is on a line of its own.
      do end = bytes.indexOf(LF, end) + 1 || last;
      while (bytes[end] === OPENING_BRACKET);
      const line = decoder.decode(bytes.subarray(start, end)).trim();
      const match = patterns.code.exec(line);
      if (match && line.endsWith(")")) {
        const code = (match[1] ?? "1-0:") + match[2]!;
        const period = match[3] ? Number(match[3]) : PRESENT;
        const text = line.slice(match[0].length, -1);
        yield text.includes(")") || isList(code)
          ? compound(patterns, code, period, text)
          : simple(patterns, code, period, text);
      } else if (line !== "") onMalformed?.();
    }
  }
}

function simple(patterns: Patterns, code: string, period: number, text: string, time?: string): Reading {
  const number = patterns.number.exec(text);
  if (!number || (!number[3] && patterns.textCode.test(code)))
    return { code, period, value: withoutPadding(text), unit: "", type: "text", time };
  return { code, period, value: number[1] ? `-${number[2]}` : number[2]!, unit: number[3] ?? "", time };
}

/** Hungarian meters fill a field with FF, which decodes to U+FFFD. */
function withoutPadding(text: string): string {
  let end = text.length;
  while (text[end - 1] === "\ufffd" || text[end - 1] === "\0") end--;
  return text.slice(0, end);
}

/** DSMR's four totals come together and are of one width, and so are its two powers. */
function hasLostBytes(bytes: Uint8Array): boolean {
  const text = new TextDecoder().decode(bytes);
  const digit = /\d/g;
  const shapeOf = (code: string): string => {
    const at = text.indexOf(`\n1-0:${code}(`);
    return at < 0 ? "" : text.slice(at, text.indexOf(")", at)).replace(digit, "0");
  };
  const totals = ["1.8.1", "1.8.2", "2.8.1", "2.8.2"].map(shapeOf);
  // A meter may have only one tariff for export.
  const usual = totals[2] === totals[3] ? totals[2] : totals[3] && totals[2] && totals[0];
  const alike = usual ? totals.filter((shape) => shape === usual).length : 0;
  if (alike < totals.length) return alike === totals.length - 1;
  const [imported, exported] = ["1.7.0", "2.7.0"].map(shapeOf);
  return imported !== "" && exported !== "" && imported !== exported;
}

function compound(patterns: Patterns, code: string, period: number, text: string): Reading {
  const joined = text.replaceAll("\r", "").replaceAll("\n", "");
  const parts = isList(code) ? [] : joined.split(")(");
  const [first = "", second = ""] = parts;
  if (parts.length === 2 && isTime(first)) return simple(patterns, code, period, second, first);
  if (parts.length === 2 && isTime(second)) return simple(patterns, code, period, first, second);
  // (time)(status)(minutes)(count)(code)(unit)(value)
  if (parts.length === 7 && code.endsWith(":24.3.0"))
    return simple(patterns, code, period, `${parts[6]}*${parts[5]}`, first);
  return { code, period, value: `(${joined})`, unit: "", type: "list" };
}

/** Logs and past periods. */
function isList(code: string): boolean {
  return code.includes(":98.") || code.includes(":99.");
}

function isTime(text: string): boolean {
  return /^(\d{10,12}[SW]?)?$/.test(text);
}
