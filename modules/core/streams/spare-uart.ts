import type { Parity, Serial, SerialClass, SerialOptions } from "../../platform/io.js";
import { concat } from "../data/bytes.js";
import { Refusal } from "../data/errors.js";
import type { Clock } from "../time/clock.js";

/** Port 0 is the console, and the ESP32-C3 has only one more. */
const PORT = 1;
/** Half of the transmit FIFO is written at a time, and the next half when that has left. */
const PIECE_BYTES = 64;
const MAX_WAITING_BYTES = 512;
const BITS_PER_BYTE = 11;

export interface UartWiring {
  readonly rx: number;
  readonly tx: number | undefined;
  readonly baud: number;
  readonly parity: Parity;
  readonly inverted: boolean;
}

type UartFormat = Pick<SerialOptions, "baud" | "parity" | "dataBits">;

/** The profile's `uart`. Anyone may write to it; one reader may claim what arrives. */
export class SpareUart {
  readonly #clock: Clock;
  readonly #Serial: SerialClass;
  readonly #wiring: UartWiring;
  #serial: Serial;
  /** The reader's, in place of the profile's. */
  #format: UartFormat | undefined;
  #reader: ((bytes: Uint8Array) => void) | undefined;
  /** Undefined while the line is idle. */
  #waiting: Uint8Array | undefined;

  constructor(Serial: SerialClass, clock: Clock, wiring: UartWiring) {
    this.#clock = clock;
    this.#Serial = Serial;
    this.#wiring = wiring;
    this.#serial = this.#open();
  }

  get sending(): boolean {
    return this.#waiting !== undefined;
  }

  /** `reader` must not throw. */
  claim(reader: (bytes: Uint8Array) => void): void {
    if (this.#reader) throw new Refusal("uart: already claimed", 409);
    this.#reader = reader;
  }

  /** For the reader, until it calls `release`. */
  configure(format: UartFormat | undefined): void {
    this.#format = format;
    this.#serial.close();
    this.#serial = this.#open();
  }

  release(): void {
    this.#reader = undefined;
    if (this.#format) this.configure(undefined);
  }

  write(bytes: Uint8Array, maxWaiting = MAX_WAITING_BYTES): void {
    const waiting = this.#waiting;
    if ((waiting?.length ?? 0) + bytes.length > maxWaiting)
      throw new Refusal(`uart: more than ${maxWaiting} bytes would be waiting`, 429);
    this.#waiting = waiting ? concat(waiting, bytes) : bytes.slice();
    if (!waiting) this.#send();
  }

  #open(): Serial {
    const { rx, tx, ...format } = this.#wiring;
    return new this.#Serial({
      ...format,
      ...this.#format,
      port: PORT,
      receive: rx,
      transmit: tx,
      onReadable: () => this.#drain(),
    });
  }

  #send(): void {
    const { baud } = this.#format ?? this.#wiring;
    const waiting = this.#waiting!;
    const piece = waiting.subarray(0, PIECE_BYTES);
    this.#waiting = piece.length > 0 ? waiting.slice(PIECE_BYTES) : undefined;
    if (!this.#waiting) return;
    this.#clock.after(Math.ceil((piece.length * BITS_PER_BYTE * 1000) / baud), () => this.#send());
    this.#serial.write(piece);
  }

  #drain(): void {
    const buffer = new Uint8Array(PIECE_BYTES);
    for (let count; (count = this.#serial.read(buffer)) > 0;) this.#reader?.(buffer.slice(0, count));
  }
}
