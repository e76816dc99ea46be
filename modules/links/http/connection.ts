import { Refusal } from "../../core/data/errors.js";
import { encodeText } from "../../core/data/text.js";
import { LIMITS } from "../../core/http/limits.js";
import { HeadReader, type Request } from "../../core/http/request.js";
import { failure, formatHead, type Reply, type Response, type Upload } from "../../core/http/response.js";
import { Wire, type WireUser } from "../../core/streams/wire.js";
import type { Log } from "../../core/system/log.js";
import type { Clock } from "../../core/time/clock.js";
import type { TcpClass, TcpSocket } from "../../platform/network.js";

/** Small pieces of a streamed body are gathered up to about this, to save packets. */
const CHUNK_LENGTH = 400;

export interface ConnectionHost {
  readonly TCP: TcpClass;
  readonly clock: Clock;
  readonly log: Log;
  /** Called once a request's head is complete. It may throw a Refusal. */
  handle(request: Request): Reply;
  release(connection: Connection): void;
}

type Phase = "idle" | "head" | "body" | "waiting" | "replying" | "lingering";

/** One client's requests, one after the other. */
export class Connection implements WireUser {
  /** When the connection last began a phase or made progress. */
  activeAt: number;
  readonly #host: ConnectionHost;
  readonly #wire: Wire;
  #phase: Phase = "head";
  #reader: HeadReader | undefined;
  #request: Request | undefined;
  #upload: Upload | undefined;
  #unread = 0;
  /** What is left of the body of the reply. */
  #rest: Uint8Array | Generator<string, void> | undefined;
  #bytesSent = 0;
  #keepAlive = false;

  constructor(host: ConnectionHost, accepted: TcpSocket) {
    this.#host = host;
    this.activeAt = host.clock.now();
    this.#wire = new Wire(host.TCP, accepted, this, host.log);
  }

  /**
   * The oldest connection of the lowest rank makes way for a new one. Half a head ranks with the idle, or slow
   * clients would have the others' kept connections closed just as they are used again.
   */
  get rank(): number {
    if (this.#phase === "lingering" || this.#phase === "idle" || this.#reader) return 0;
    if (this.#phase === "head") return 1;
    return this.#upload?.long ? 3 : 2;
  }

  pump(): void {
    for (;;) {
      try {
        while (this.step());
        return;
      } catch (error) {
        // Once a reply has begun, a second one would corrupt it.
        if (this.#phase === "replying") throw error;
        this.fail(error);
      }
    }
  }

  checkTime(now: number): void {
    const phase = this.#phase;
    if (phase === "replying" && this.#bytesSent !== this.#wire.bytesSent) this.activeAt = now;
    this.#bytesSent = this.#wire.bytesSent;
    const limit =
      phase === "idle" ? LIMITS.idleMs : phase === "lingering" ? LIMITS.lingerMs : LIMITS.requestMs;
    if (phase !== "waiting" && now - this.activeAt >= limit)
      this.end(408, `request: not complete within ${LIMITS.requestMs / 1000} s`);
  }

  /** Closes now, with a last word to a client that is in the middle of a request. */
  end(status: number, reason: string): void {
    if (this.#reader || this.#upload) {
      this.#request = undefined;
      this.respond(failure(status, reason));
    }
    this.#wire.close();
  }

  onClose(): void {
    this.dropUpload();
    this.#host.release(this);
  }

  /** Returns whether there may be more to do. */
  private step(): boolean {
    const wire = this.#wire;
    if (wire.user !== this || this.#phase === "waiting") return false;
    if (this.#phase === "replying") return !wire.busy && this.continueReply();
    const bytes = wire.take();
    if (!bytes) return false;
    if (this.#phase === "body") this.readBody(bytes);
    else if (this.#phase !== "lingering") this.readHead(bytes);
    // A client may send all of a refused body before it reads why.
    else if ((this.#unread -= bytes.length) > 0 && this.#unread < LIMITS.discardBytes)
      this.enter("lingering");
    return true;
  }

  private enter(phase: Phase): void {
    this.#phase = phase;
    this.activeAt = this.#host.clock.now();
  }

  private readHead(bytes: Uint8Array): void {
    if (this.#phase === "idle") this.enter("head");
    const reader = (this.#reader ??= new HeadReader());
    this.#wire.putBack(bytes.subarray(reader.feed(bytes)));
    const request = reader.request;
    if (!request) return;
    this.#reader = undefined;
    this.#request = request;
    this.#unread = request.bodyLength;
    this.follow(this.#host.handle(request));
  }

  private follow(reply: Reply): void {
    if ("status" in reply) this.respond(reply);
    else if ("wait" in reply) {
      this.enter("waiting");
      reply.wait((response) => {
        this.respond(response);
        this.#wire.wake();
      });
    } else if (this.#unread === 0) this.endUpload(reply);
    else {
      this.#upload = reply;
      this.enter("body");
      if (this.#request?.headers.expect) this.#wire.send(encodeText("HTTP/1.1 100 Continue\r\n\r\n"));
    }
  }

  private readBody(bytes: Uint8Array): void {
    const upload = this.#upload!;
    const count = Math.min(bytes.length, this.#unread);
    this.#wire.putBack(bytes.subarray(count));
    this.#unread -= count;
    if (upload.long) this.enter("body");
    upload.write(bytes.subarray(0, count));
    if (this.#unread === 0) this.endUpload(upload);
  }

  /** If `end` throws, the upload is aborted. */
  private endUpload(upload: Upload): void {
    this.#upload = upload;
    const reply = upload.end();
    this.#upload = undefined;
    this.follow(reply);
  }

  private dropUpload(): void {
    const upload = this.#upload;
    this.#upload = undefined;
    upload?.abort();
  }

  private fail(error: unknown): void {
    if (error instanceof Refusal) return this.respond(failure(error.status, error.message));
    this.#host.log.error("http", error);
    this.respond(failure(500, "request: the device failed on it; see the log"));
  }

  private respond(response: Response): void {
    const request = this.#request;
    const wire = this.#wire;
    const { body = "", upgrade } = response;
    this.dropUpload();
    this.#reader = undefined;
    this.enter("replying");
    if (upgrade) {
      this.#host.release(this);
      wire.send(encodeText(formatHead(response, "")));
      return wire.open ? upgrade(wire) : undefined;
    }
    const content = typeof body === "string" ? encodeText(body) : body;
    const whole = content instanceof Uint8Array;
    // After a malformed head or an unread body, where the next request starts is unknown.
    const reusable = request !== undefined && !request.http10 && this.#unread === 0;
    this.#keepAlive = reusable && !request.headers.connection?.toLowerCase().includes("close");
    const streamed = this.#keepAlive ? "Transfer-Encoding: chunked\r\n" : "";
    const framing =
      (whole ? `Content-Length: ${content.length}\r\n` : streamed) +
      (this.#keepAlive ? `Keep-Alive: timeout=${LIMITS.idleMs / 1000}\r\n` : "Connection: close\r\n");
    const head = encodeText(formatHead(response, framing));
    // The body is not joined to the head: it may be in flash. lwIP sends the writes of one turn together.
    if (request?.method !== "HEAD") this.#rest = content;
    wire.send(head);
  }

  private continueReply(): boolean {
    const rest = this.#rest;
    if (rest instanceof Uint8Array) {
      this.#rest = undefined;
      this.#wire.send(rest);
    } else if (rest) return this.sendChunk(rest);
    else if (this.#keepAlive) {
      this.#request = undefined;
      this.enter("idle");
    } else if (this.#request && this.#unread === 0) this.#wire.close();
    else this.enter("lingering");
    return true;
  }

  private sendChunk(pieces: Generator<string, void>): boolean {
    let text = "";
    let next;
    do text += (next = pieces.next()).value ?? "";
    while (next.value && text.length < CHUNK_LENGTH);
    if (text !== "") {
      // Sent after the bytes, the chunk's end would have the wire copy what it has left of them.
      if (this.#keepAlive) text += "\r\n";
      this.sendPiece(encodeText(text));
    }
    if (next.done) this.#rest = undefined;
    if (next.done && this.#keepAlive) this.#wire.send(encodeText("0\r\n\r\n"));
    if (next.value !== "") return true;
    this.activeAt = this.#host.clock.now();
    this.#host.clock.after(0, () => this.#wire.wake());
    return false;
  }

  /** A chunk's `bytes` have its line end. Its length is sent apart, since joining it would copy them. */
  private sendPiece(bytes: Uint8Array): void {
    if (this.#keepAlive) this.#wire.send(encodeText(`${(bytes.length - 2).toString(16)}\r\n`));
    this.#wire.send(bytes);
  }
}
