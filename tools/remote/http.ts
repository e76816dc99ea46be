/** One request to a device. Not `fetch`, which can neither show an upload's progress nor time out on a stall. */
import { randomBytes } from "node:crypto";
import { request, type ClientRequest } from "node:http";
import { Refusal } from "../../modules/core/data/errors.js";
import { isObject, type JsonObject } from "../../modules/core/data/json.js";
import { HTTP_PORT, type Address } from "./address.js";

const STALL_MS = 10_000;
/** A device may erase a whole slot before it reads on. */
export const UPLOAD_STALL_MS = 90_000;
const CHUNK_BYTES = 16_384;
const MAX_ANSWER_BYTES = 2 ** 20;

const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: "nothing listens on that port",
  ECONNRESET: "it closed the connection",
  EPIPE: "it closed the connection",
  EHOSTUNREACH: "no route to it",
  ENETUNREACH: "no route to it",
};

/** No whole answer came. The device may have acted on the request all the same. */
export class NoAnswer extends Refusal {
  constructor({ label }: Address, cause: NodeJS.ErrnoException | string) {
    const why = typeof cause === "string" ? cause : (CAUSES[cause.code ?? ""] ?? cause.message);
    super(`${label} does not answer (${why})`);
  }
}

export type Progress = (fraction: number) => void;

export interface Call {
  readonly method?: string;
  readonly path: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Buffer;
  readonly onProgress?: Progress;
  /** For an answer that never ends: it is over once this long has passed since the last piece that `counts`. */
  readonly stream?: { readonly quietMs: number; counts(piece: string): boolean };
}

export interface Answer {
  readonly status: number;
  readonly headers: NodeJS.Dict<string[]>;
  readonly body: Buffer;
}

async function writeBody(outgoing: ClientRequest, body: Buffer, onProgress?: Progress): Promise<void> {
  for (let at = 0; at < body.length && !outgoing.destroyed; at += CHUNK_BYTES) {
    // The pause lets an early refusal be read, before a write to the closed socket can hide it.
    await new Promise((done) =>
      outgoing.write(body.subarray(at, at + CHUNK_BYTES), () => setImmediate(done)),
    );
    if (!outgoing.destroyed) onProgress?.(Math.min(1, (at + CHUNK_BYTES) / body.length));
  }
  outgoing.end();
}

export function send(address: Address, call: Call): Promise<Answer> {
  const { method = "GET", path, body, onProgress, stream } = call;
  const headers = { ...call.headers, ...(body && { "Content-Length": String(body.length) }) };
  const timeout = onProgress ? UPLOAD_STALL_MS : STALL_MS;
  return new Promise((resolve, reject) => {
    const { ip: host, port } = address;
    const outgoing = request({ host, port, method, path, headers, timeout, agent: false });
    const fail = (cause: Error | string): void => {
      reject(new NoAnswer(address, cause));
      outgoing.destroy();
    };
    outgoing.on("error", fail).on("timeout", () => fail(`silent for ${timeout / 1000} s`));
    outgoing.on("upgrade", ({ statusCode, headersDistinct }, socket) => {
      resolve({ status: statusCode!, headers: headersDistinct, body: Buffer.alloc(0) });
      socket.destroy();
    });
    outgoing.on("response", (incoming) => {
      const pieces: Buffer[] = [];
      let length = 0;
      let ending: NodeJS.Immediate | undefined;
      const finish = (): void => {
        clearTimeout(quiet);
        resolve({
          status: incoming.statusCode!,
          headers: incoming.headersDistinct,
          body: Buffer.concat(pieces),
        });
        outgoing.destroy();
      };
      // After a stall of this computer, a timer runs before what has arrived meanwhile is read.
      const finishUnlessMore = (): void => void (ending = setImmediate(finish));
      const quiet = stream && setTimeout(finishUnlessMore, stream.quietMs);
      incoming.on("end", finish).on("error", fail);
      incoming.on("data", (piece: Buffer) => {
        pieces.push(piece);
        if ((length += piece.length) > MAX_ANSWER_BYTES) fail("its answer has no end");
        else if (stream?.counts(piece.toString())) {
          clearImmediate(ending);
          quiet!.refresh();
        }
      });
    });
    void writeBody(outgoing, body ?? Buffer.alloc(0), onProgress);
  });
}

/** Undefined if the device is away. */
export async function ifAnswered<T>(attempt: Promise<T>): Promise<T | undefined> {
  try {
    return await attempt;
  } catch (error) {
    if (error instanceof NoAnswer) return undefined;
    throw error;
  }
}

export function jsonOf(text: Buffer | string): JsonObject | undefined {
  try {
    const value: unknown = JSON.parse(text.toString());
    return isObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

export function urlOf({ ip, port }: Address): string {
  return `http://${ip}${port === HTTP_PORT ? "" : `:${port}`}/`;
}

export function basicLogin(user: string, password: string | undefined): Record<string, string> {
  return password ? { Authorization: `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}` } : {};
}

/** A form with one file, as a browser posts it. */
export function fileForm(
  field: string,
  name: string,
  file: Buffer,
): Pick<Call, "method" | "headers" | "body"> {
  const boundary = `----wattlet${randomBytes(12).toString("hex")}`;
  const head =
    `--${boundary}\r\nContent-Disposition: form-data; name="${field}"; filename="${name}"\r\n` +
    "Content-Type: application/octet-stream\r\n\r\n";
  return {
    method: "POST",
    headers: { "Content-Type": `multipart/form-data; boundary=${boundary}` },
    body: Buffer.concat([Buffer.from(head), file, Buffer.from(`\r\n--${boundary}--\r\n`)]),
  };
}
