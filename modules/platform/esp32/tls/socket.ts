import Timer from "timer";
import type { TcpSocket, TlsOptions } from "../../network.js";
import { SocketLayer } from "../../socket-layer.js";
import { BUSY, MAX_FRAGMENT, OPEN, TlsSession } from "./session.js";

/** A record's header, and AES-GCM's nonce and tag. */
const OVERHEAD = 5 + 8 + 16;
const ALERT_BYTES = 2;
/** MQTT's pings and acknowledgements, for which the link leaves room as if they cost only their own bytes. */
const TINY_WRITE = 4;
const TINY_RESERVE = 3 * OVERHEAD;
const READ_SIZE = 512;
/** How often a step of the handshake is asked whether it is done. */
const POLL_MS = 10;

const NO_TLS = "the broker does not speak TLS on this port";
const REFUSED = "the broker ended the TLS handshake; it may want a client certificate or another cipher";

/** Carries bytes between a TCP socket, a TLS session and a client. No call waits for the handshake's arithmetic. */
export class TlsSocket extends SocketLayer<TlsOptions> implements TcpSocket {
  #session: TlsSession | undefined;
  #timer: object | undefined;
  #trusted = false;
  #heard = false;
  /** In the socket, where they stay while the session is busy. */
  #waiting = 0;
  #socketWindow = 0;
  #window = 0;

  constructor(options: TlsOptions) {
    super(options);
    this.socket = options.open({
      onReadable: (count) => {
        this.#waiting = count;
        this.contain(() => this.pump());
      },
      onWritable: (count) => this.contain(() => this.onWritable(count)),
      onError: () => {
        this.#socketWindow = 0;
        if (this.#trusted || !this.#session) options.client.onError();
        else this.fail(this.#heard ? REFUSED : NO_TLS);
      },
    });
  }

  read(count: number): ArrayBuffer | undefined {
    return this.#session?.read(count);
  }

  write(bytes: Uint8Array): number | undefined {
    const session = this.#session;
    if (!this.#trusted) throw new Error("not connected");
    // Broken. The SDK's MQTT client pings from a timer, where an exception would restart the chip.
    if (!session) return undefined;
    this.contain(() => {
      for (let at = 0; at < bytes.length; at += MAX_FRAGMENT) {
        session.write(bytes.subarray(at, at + MAX_FRAGMENT));
        this.send(session);
      }
    });
    const promised = Math.min(this.#window - bytes.length, this.room(0));
    this.#window = Math.max(this.room(TINY_RESERVE), bytes.length <= TINY_WRITE ? promised : 0);
    return this.#window;
  }

  override close(): void {
    if (this.#session && this.#trusted) this.sayGoodbye(this.#session);
    Timer.clear(this.#timer);
    this.#session?.close();
    super.close();
    this.#session = this.#timer = undefined;
    this.#socketWindow = 0;
  }

  private sayGoodbye(session: TlsSession): void {
    if (this.#socketWindow < OVERHEAD + ALERT_BYTES) return;
    try {
      session.end();
      this.send(session);
    } catch {
      // It has failed. The broker learns of the end from TCP.
    }
  }

  private send(session: TlsSession): void {
    const output = session.takeOutput();
    // A broken socket gives no window, and reports its error in a later turn.
    if (output) this.#socketWindow = this.socket?.write(new Uint8Array(output)) ?? 0;
  }

  /** The plain bytes that fit in the socket's window. */
  private room(reserve: number): number {
    const window = this.#socketWindow - reserve;
    return Math.max(0, window - OVERHEAD * Math.ceil(window / MAX_FRAGMENT));
  }

  private onWritable(count: number): void {
    this.#socketWindow = count;
    if (this.#trusted) this.options.client.onWritable((this.#window = this.room(TINY_RESERVE)));
    else this.pump();
  }

  private pump(): void {
    const { host, ca, client } = this.options;
    const session = (this.#session ??= new TlsSession(host, ca));
    for (let socket; (socket = this.socket);) {
      const state = session.state();
      if (state === BUSY) return this.pumpLater();
      this.send(session);
      if (state === OPEN && !this.#trusted) {
        this.#trusted = true;
        this.onWritable(this.#socketWindow);
      } else if (this.#waiting > 0) {
        const count = Math.min(this.#waiting, session.wanted(), READ_SIZE);
        this.#waiting -= count;
        this.#heard = true;
        const plain = session.feed(socket.read(count)!);
        if (plain > 0) client.onReadable(plain);
      } else return;
    }
  }

  private pumpLater(): void {
    this.#timer ??= Timer.set(() => {
      this.#timer = undefined;
      this.contain(() => this.pump());
    }, POLL_MS);
  }
}
