import Timer from "timer";
import type { Serial, SerialOptions } from "../../io.js";
import { uartAvailable, uartClose, uartOpen, uartRead, uartWrite } from "./binding.js";
import { stripParity } from "./parity.js";

/** The driver's 2 KB buffer holds 177 ms at 115,200 baud. Polling it saves a task and its stack. */
const POLL_MS = 20;

/** A UART with a buffer, parity, 7-bit bytes and inversion, none of which the SDK's Serial has. */
export class BufferedSerial implements Serial {
  readonly #port: number;
  readonly #checked: "even" | "odd" | undefined;
  #timer: object | undefined;

  constructor(options: SerialOptions) {
    const { port, receive, transmit = -1, baud, inverted = false, pullUp = false, onReadable } = options;
    // ESP-IDF's driver does not say which byte had a parity error, so the parity bit is read as an eighth data bit.
    this.#checked = options.checkParity && options.parity !== "none" ? options.parity : undefined;
    const dataBits = this.#checked ? 8 : (options.dataBits ?? 8);
    const parity = this.#checked ? 0 : ["none", "even", "odd"].indexOf(options.parity ?? "none");
    uartOpen({ port, receive, transmit, baud, dataBits, parity, inverted, pullUp });
    this.#port = port;
    this.#timer = Timer.set(
      () => {
        const count = uartAvailable(port);
        if (count > 0) onReadable(count);
      },
      POLL_MS,
      POLL_MS,
    );
  }

  read(into: Uint8Array): number {
    const count = uartRead(this.#port, into);
    if (this.#checked) stripParity(into.subarray(0, count), this.#checked);
    return count;
  }

  write(bytes: Uint8Array): void {
    uartWrite(this.#port, bytes);
  }

  close(): void {
    if (!this.#timer) return;
    Timer.clear(this.#timer);
    this.#timer = undefined;
    uartClose(this.#port);
  }
}
