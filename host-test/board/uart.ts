import type { Parity, Serial, SerialOptions } from "../../modules/platform/io.js";
import type { Boot } from "./boot.js";
import type { VirtualClock, VirtualTimer } from "./clock.js";

// As in the ESP32 platform.
const POLL_MS = 20;
const RECEIVE_BUFFER = 2048;
const TRANSMIT_FIFO = 128;

export interface LineFormat {
  readonly baud: number;
  readonly dataBits?: 7 | 8;
  readonly parity?: Parity;
  readonly inverted?: boolean;
}

type Receiver = LineFormat & Pick<SerialOptions, "checkParity">;

function msPerByte({ baud, dataBits = 8, parity = "none" }: LineFormat): number {
  return (1000 * (2 + dataBits + (parity === "none" ? 0 : 1))) / baud;
}

/** On the wire, the parity bit of a 7-bit byte is where bit 7 would be. */
function withParityBit(byte: number, { parity }: LineFormat): number {
  let ones = parity === "odd" ? 1 : 0;
  for (let bits = byte & 0x7f; bits; bits >>= 1) ones += bits & 1;
  return (byte & 0x7f) | ((ones & 1) << 7);
}

/** What a receiver makes of a byte whose `flipped` bits changed on the way. ESP-IDF keeps bytes with a parity error. */
function heard(byte: number, sent: LineFormat, expected: Receiver, flipped = 0): number {
  if (sent.baud !== expected.baud || !sent.inverted !== !expected.inverted) return (byte * 167 + 13) & 0xff;
  const arrived = (sent.dataBits === 7 ? withParityBit(byte, sent) : byte) ^ flipped;
  if (expected.dataBits !== 7) return arrived;
  return expected.checkParity && arrived !== withParityBit(arrived, expected) ? 0 : arrived & 0x7f;
}

/** The wires between a chip on the board and the ESP32. Bytes take their time on them. */
export class SerialLine {
  /** The chip's input. `startedAt` is when the first byte began. */
  onBytes: ((bytes: Uint8Array, startedAt: number) => void) | undefined;
  /** Gives the bits to flip in the chip's next byte. */
  noise: (() => number) | undefined;
  port: VirtualSerial | undefined;
  /** The port's. It is made with the board because on the chip it is not in the XS heap. */
  readonly buffer = new Uint8Array(RECEIVE_BUFFER);
  format: LineFormat;
  readonly rx: number;
  readonly tx: number | undefined;
  readonly #clock: VirtualClock;
  #inFlight: Uint8Array[] = [];
  #credit = 0;
  #timer: VirtualTimer | undefined;
  #takenOver = false;

  /** `rx` and `tx` are the ESP32's. */
  constructor(clock: VirtualClock, pins: { rx: number; tx?: number }, format: LineFormat) {
    this.#clock = clock;
    this.rx = pins.rx;
    this.tx = pins.tx;
    this.format = format;
  }

  get idle(): boolean {
    return this.#inFlight.length === 0;
  }

  get takenOver(): boolean {
    return this.#takenOver;
  }

  /** From the chip. */
  send(bytes: Uint8Array): void {
    if (!this.#takenOver) this.#enqueue(bytes);
  }

  /** From the bench, which replaces the chip from then on. They arrive as they are, in any format. */
  inject(bytes: Uint8Array): void {
    if (!this.#takenOver) this.#inFlight = [];
    this.#takenOver = true;
    this.#enqueue(bytes);
  }

  #enqueue(bytes: Uint8Array): void {
    this.#inFlight.push(bytes);
    this.#timer ??= this.#clock.set(() => this.#deliver(), POLL_MS, POLL_MS);
  }

  #deliver(): void {
    this.#credit += POLL_MS / msPerByte(this.format);
    for (let bytes; this.#credit >= 1 && (bytes = this.#inFlight[0]);) {
      const count = Math.min(bytes.length, Math.floor(this.#credit));
      this.#credit -= count;
      if (count === bytes.length) this.#inFlight.shift();
      else this.#inFlight[0] = bytes.subarray(count);
      this.port?.receive(bytes.subarray(0, count), this.#takenOver ? undefined : this.format);
    }
    if (this.idle) {
      this.#clock.clear(this.#timer);
      this.#timer = undefined;
      this.#credit = 0;
    }
    this.port?.poll();
  }
}

/** The ESP32's end of a line, or of nothing if the pins are wrong. */
export class VirtualSerial implements Serial {
  readonly #boot: Boot;
  readonly #clock: VirtualClock;
  readonly #options: SerialOptions;
  readonly #buffer: Uint8Array;
  readonly #onClose: () => void;
  #line: SerialLine | undefined;
  #filled = 0;
  #sendingUntil = 0;
  #open = true;

  constructor(
    boot: Boot,
    clock: VirtualClock,
    line: SerialLine | undefined,
    options: SerialOptions,
    onClose: () => void,
  ) {
    this.#boot = boot;
    this.#clock = clock;
    this.#options = options;
    this.#onClose = onClose;
    this.#line = line;
    this.#buffer = line?.buffer ?? new Uint8Array(0);
    if (line) line.port = this;
  }

  /** What does not fit the buffer is lost. */
  receive(bytes: Uint8Array, format: LineFormat | undefined): void {
    const noise = this.#line?.noise;
    for (let at = 0; at < bytes.length && this.#filled < RECEIVE_BUFFER; at++)
      this.#buffer[this.#filled++] = format
        ? heard(bytes[at]!, format, this.#options, noise?.())
        : bytes[at]!;
  }

  poll(): void {
    if (this.#filled > 0 && !this.#clock.stalled)
      this.#boot.run(() => this.#options.onReadable(this.#filled));
  }

  read(into: Uint8Array): number {
    if (!this.#open) throw new Error("the UART is closed");
    const count = Math.min(into.length, this.#filled);
    into.set(this.#buffer.subarray(0, count));
    this.#buffer.copyWithin(0, count, this.#filled);
    this.#filled -= count;
    return count;
  }

  write(bytes: Uint8Array): void {
    if (!this.#open) throw new Error("the UART is closed");
    const clock = this.#clock;
    const line = this.#line;
    const each = msPerByte(this.#options);
    const startedAt = Math.max(clock.now, this.#sendingUntil);
    if ((startedAt - clock.now) / each + bytes.length > TRANSMIT_FIFO) throw new Error("output full");
    this.#sendingUntil = startedAt + bytes.length * each;
    if (!this.#boot.alive || !line || line.tx !== this.#options.transmit) return;
    const arriving = bytes.map((byte) => heard(byte, this.#options, line.format));
    clock.set(() => line.onBytes?.(arriving, startedAt), Math.ceil(this.#sendingUntil - clock.now));
  }

  close(): void {
    if (!this.#open) return;
    this.#open = false;
    if (this.#line?.port === this) this.#line.port = undefined;
    this.#line = undefined;
    this.#onClose();
  }
}
