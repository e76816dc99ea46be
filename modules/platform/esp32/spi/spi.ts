import Digital from "embedded:io/digital";
import SPI from "embedded:io/spi";
import type { Digital as Output, Spi, SpiOptions } from "../../io.js";
import { delayMicroseconds } from "../system/system.js";

/** SPI2_HOST, which both chips have free. */
const PORT = 1;

/** The SDK's SPI with a chip select of our own: the SDK's starts low, and stays low between frames. */
export class PacedSpi implements Spi {
  readonly #select: Output;
  readonly #bus: SPI;
  readonly #pause: number;

  constructor({ select, pauseMicroseconds, ...bus }: SpiOptions) {
    this.#pause = pauseMicroseconds;
    this.#select = new Digital({ pin: select, mode: Digital.Output, initialValue: 1 });
    this.#bus = new SPI({ ...bus, port: PORT });
    // The clock takes its idle level at the first transfer, so that one is for nobody.
    this.#bus.transfer(new Uint8Array(1));
  }

  transfer(command: Uint8Array, data: Uint8Array): void {
    this.#select.write(0);
    delayMicroseconds(this.#pause);
    this.#bus.transfer(command);
    delayMicroseconds(this.#pause);
    this.#bus.transfer(data);
    this.#select.write(1);
    delayMicroseconds(this.#pause);
  }

  close(): void {
    this.#bus.close();
    this.#select.close();
  }
}
