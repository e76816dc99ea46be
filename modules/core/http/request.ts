import { Refusal } from "../data/errors.js";
import { frozen } from "../data/frozen.js";
import { decodeText } from "../data/text.js";
import { LIMITS } from "./limits.js";

/** All other headers are dropped as they arrive. Not an object: XS would make a key of each name looked up in it. */
const USED_HEADERS = frozen([
  "host",
  "connection",
  "content-length",
  "transfer-encoding",
  "expect",
  "origin",
  "authorization",
  "upgrade",
  "sec-websocket-key",
  "sec-websocket-version",
]);

type HeaderName = (typeof USED_HEADERS)[number];

export interface Request {
  readonly method: string;
  /** The path and the query, as they were sent. */
  readonly target: string;
  readonly path: string;
  readonly http10: boolean;
  readonly headers: Partial<Record<HeaderName, string>>;
  bodyLength: number;
}

/** Reads one request's head from fragments, holding no more than a line of it. */
export class HeadReader {
  /** Set once the head is complete. */
  request: Request | undefined;
  #partial: Request | undefined;
  /** The start of a line whose end has yet to come. */
  #unfinished = "";
  #bytes = 0;
  #lines = 0;

  /** Returns the number of bytes that it used. */
  feed(bytes: Uint8Array): number {
    const lines = asciiText(bytes).split("\n", LIMITS.headerCount + 4);
    const last = lines.length - 1;
    let used = 0;
    for (let index = 0; index < last && !this.request; index++) {
      used += lines[index]!.length + 1;
      this.readLine(this.#unfinished + lines[index]!);
      this.#unfinished = "";
    }
    if (!this.request) {
      used = bytes.length;
      this.#unfinished = this.withinLimit(this.#unfinished + lines[last]!);
    }
    if ((this.#bytes += used) > LIMITS.headBytes)
      throw new Refusal(`headers: larger than ${LIMITS.headBytes} bytes`, 431);
    return used;
  }

  /** A long header that is not used is cut down to a stand-in. */
  private withinLimit(line: string): string {
    if (line.length <= LIMITS.lineBytes) return line;
    if (!this.#partial) throw new Refusal(`request line: longer than ${LIMITS.lineBytes} bytes`, 414);
    const name = line.split(":", 1)[0]!.toLowerCase();
    if (!USED_HEADERS.includes(name as HeaderName)) return "skipped:";
    throw new Refusal(`${name}: longer than ${LIMITS.lineBytes} bytes`, 431);
  }

  private readLine(line: string): void {
    const partial = this.#partial;
    if (++this.#lines > LIMITS.headerCount + 2)
      throw new Refusal(`headers: more than ${LIMITS.headerCount}`, 431);
    if (line !== "\r" && line !== "") {
      if (partial) addHeader(partial, this.withinLimit(line));
      else this.#partial = parseRequestLine(this.withinLimit(line).trim());
    } else if (partial) {
      partial.bodyLength = bodyLengthOf(partial);
      this.request = partial;
    }
  }
}

/** One character for each byte. */
function asciiText(bytes: Uint8Array): string {
  const text = decodeText(bytes);
  return text.length === bytes.length ? text : decodeText(bytes.map((byte) => (byte < 0x80 ? byte : 0x3f)));
}

function parseRequestLine(line: string): Request {
  const [method, target, version, extra] = line.split(" ", 4);
  if (!method || !target?.startsWith("/") || !version?.startsWith("HTTP/") || extra !== undefined)
    throw new Refusal("request line: expected METHOD /path HTTP/1.1");
  if (version !== "HTTP/1.1" && version !== "HTTP/1.0")
    throw new Refusal("request line: only HTTP/1.0 and HTTP/1.1 are spoken", 505);
  const path = target.split("?", 1)[0]!;
  return { method, target, path, http10: version === "HTTP/1.0", headers: {}, bodyLength: 0 };
}

function addHeader({ headers }: Request, line: string): void {
  const colon = line.indexOf(":");
  if (colon <= 0 || line[0] === " " || line[0] === "\t" || line[colon - 1] === " ")
    throw new Refusal("headers: expected Name: value");
  const name = line.slice(0, colon).toLowerCase() as HeaderName;
  if (!USED_HEADERS.includes(name)) return;
  if (headers[name] !== undefined) throw new Refusal(`${name}: given twice`);
  headers[name] = line.slice(colon + 1).trim();
}

function bodyLengthOf({ headers }: Request): number {
  const length = headers["content-length"];
  if (headers["transfer-encoding"] !== undefined)
    throw new Refusal("transfer-encoding: not supported; send the body with a Content-Length", 411);
  if (length === undefined) return 0;
  if (!/^\d{1,15}$/.test(length)) throw new Refusal("content-length: must be a number of bytes");
  return Number(length);
}

/** One parameter of the query. */
export function queryOf({ target, path }: Request, name: string): string | undefined {
  const pair = target
    .slice(path.length + 1)
    .split("&")
    .find((each) => each === name || each.startsWith(`${name}=`));
  try {
    return pair && decodeURIComponent(pair.slice(name.length + 1));
  } catch {
    throw new Refusal(`${name}: has a broken % escape`);
  }
}
