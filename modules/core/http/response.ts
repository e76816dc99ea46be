import { frozen } from "../data/frozen.js";
import type { Wire } from "../streams/wire.js";

export interface Response {
  readonly status: number;
  readonly type?: string;
  /** More header lines, each ending in CRLF. Never a user's text. */
  readonly headers?: string;
  /** A generator is drawn on as the socket allows. An empty piece gives other work a turn. */
  readonly body?: string | Uint8Array | Generator<string, void>;
  /** Takes the connection over once the head is sent. */
  readonly upgrade?: (wire: Wire) => void;
}

/** A response that is not ready yet. `respond` must be called, once. */
export interface Pending {
  readonly wait: (respond: (response: Response) => void) => void;
}

/** Takes a request's body as it arrives. */
export interface Upload {
  /** Whether the time limit applies to each piece rather than to the whole. */
  readonly long?: true;
  write(bytes: Uint8Array): void;
  end(): Response | Pending;
  /** The body will not be completed. */
  abort(): void;
}

export type Reply = Response | Pending | Upload;

export const JSON_TYPE = "application/json";

const REASONS: Readonly<Record<number, string>> = frozen({
  101: "Switching Protocols",
  200: "OK",
  302: "Found",
  304: "Not Modified",
  400: "Bad Request",
  401: "Unauthorized",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  408: "Request Timeout",
  409: "Conflict",
  411: "Length Required",
  413: "Content Too Large",
  414: "URI Too Long",
  426: "Upgrade Required",
  429: "Too Many Requests",
  431: "Request Header Fields Too Large",
  500: "Internal Server Error",
  503: "Service Unavailable",
  505: "HTTP Version Not Supported",
  507: "Insufficient Storage",
});

export function json(value: unknown): Response {
  return { status: 200, type: JSON_TYPE, body: JSON.stringify(value) };
}

/** A JSON array that is never in memory whole. */
export function jsonList<T>(items: Iterable<T>, describe: (item: T) => unknown): Response {
  function* pieces(): Generator<string, void> {
    let separator = "[";
    for (const item of items) {
      yield separator + JSON.stringify(describe(item));
      separator = ",";
    }
    yield separator === "[" ? "[]" : "]";
  }
  return { status: 200, type: JSON_TYPE, body: pieces() };
}

export function failure(status: number, error: string, headers?: string): Response {
  return { status, type: JSON_TYPE, headers, body: JSON.stringify({ error }) };
}

/** `framing` is the header lines that say how the body ends and whether the connection does. */
export function formatHead({ status, type, headers = "" }: Response, framing: string): string {
  const content = type ? `Content-Type: ${type}\r\nX-Content-Type-Options: nosniff\r\n` : "";
  const caching = headers.includes("Cache-Control") ? "" : "Cache-Control: no-store\r\n";
  return `HTTP/1.1 ${status} ${REASONS[status] ?? ""}\r\n${content}${caching}${headers}${framing}\r\n`;
}
