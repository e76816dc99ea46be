/** A meter's serial line, whose format is found by trying one after another. */
import type { Parity, Serial, SerialClass } from "../../modules/platform/io.js";
import type { DriverClock } from "../driver.js";
import type { Framer } from "./framer.js";

/** A format is given up after bytes have come for this long, in three bursts or more, with no frame. */
const TRIAL_MS = 12_000;
const PROVEN_TRIAL_MS = 60_000;
const TRIAL_BURSTS = 3;
const BURST_MS = 500;

export interface PortOptions {
  readonly Serial: SerialClass;
  readonly clock: DriverClock;
  readonly wiring: { readonly rx: number; readonly pullUp: boolean };
  readonly framer: Framer;
  /** Such as "115200 8N1 inverted" or "9600 7E1 normal", in the order to try them. */
  readonly formats: readonly string[];
  /** In the 7-bit formats. Meters that use them mostly send no checksum. */
  readonly checkParity: boolean;
  /** A longer pause ends a frame. */
  readonly timeoutMs: number;
}

export class MeterPort {
  readonly #options: PortOptions;
  #serial: Serial | undefined;
  #index = 0;
  #proven = false;
  #heardAt = 0;
  #confirmedAt = 0;
  /** Since the last frame. */
  #bursts = 0;
  #firstBurstAt = 0;
  #lastBurstAt = 0;

  constructor(options: PortOptions) {
    this.#options = options;
    this.open();
  }

  get format(): string {
    return this.#options.formats[this.#index]!;
  }

  /** Bytes have come within this time, and more than the tail of the last frame. */
  heardInVain(withinMs: number): boolean {
    const heardAt = this.#heardAt;
    return heardAt - this.#confirmedAt > BURST_MS && this.#options.clock.now() - heardAt < withinMs;
  }

  /** A frame has shown that the format is right. */
  confirm(): void {
    this.#proven = true;
    this.#confirmedAt = this.#heardAt;
    this.#bursts = 0;
  }

  close(): void {
    this.#serial?.close();
    this.#serial = undefined;
  }

  private open(): void {
    const { Serial, wiring, checkParity } = this.#options;
    const [baud, bits = "", polarity] = this.format.split(" ");
    const parity: Parity = bits[1] === "N" ? "none" : bits[1] === "E" ? "even" : "odd";
    const dataBits = bits[0] === "7" ? 7 : 8;
    this.#serial = new Serial({
      port: 1,
      receive: wiring.rx,
      pullUp: wiring.pullUp,
      baud: Number(baud),
      dataBits,
      parity,
      checkParity: checkParity && dataBits === 7 && parity !== "none",
      inverted: polarity === "inverted",
      onReadable: () => this.read(),
    });
  }

  private read(): void {
    const { clock, framer, timeoutMs } = this.#options;
    const now = clock.now();
    if (now - this.#heardAt > timeoutMs) framer.abandon();
    this.#heardAt = now;
    const newBurst = this.#bursts === 0 || now - this.#lastBurstAt >= BURST_MS;
    if (newBurst) {
      if (this.#bursts++ === 0) this.#firstBurstAt = now;
      this.#lastBurstAt = now;
    }
    framer.readFrom(this.#serial!);
    if (newBurst && this.#bursts >= TRIAL_BURSTS) this.endTrial(now - this.#firstBurstAt);
  }

  private endTrial(elapsed: number): void {
    const { formats } = this.#options;
    if (formats.length === 1 || elapsed < (this.#proven ? PROVEN_TRIAL_MS : TRIAL_MS)) return;
    this.close();
    this.#index = (this.#index + 1) % formats.length;
    this.#proven = false;
    this.#bursts = 0;
    this.open();
  }
}
