/** The ATM90E26's registers, over an SPI that has no checksum. Timing is from datasheet 46002B. */
import type { Spi, SpiClass } from "../../modules/platform/io.js";

/** The chip takes 160 kHz at most. This divides the ESP32's 80 MHz exactly. */
const HERTZ = 100_000;
const PAUSE_MICROSECONDS = 4;
const READ = 0x80;
/** Holds the last word that the chip sent or received. */
const LAST_DATA = 0x06;
const READ_BACKS = 4;

export interface Atm90e26Pins {
  readonly cs: number;
  readonly sck: number;
  readonly miso: number;
  readonly mosi: number;
}

export class Atm90e26Bus {
  readonly #spi: Spi;
  readonly #address = new Uint8Array(1);
  readonly #word = new Uint8Array(2);

  constructor(SPI: SpiClass, { cs, sck, miso, mosi }: Atm90e26Pins) {
    this.#spi = new SPI({
      select: cs,
      clock: sck,
      in: miso,
      out: mosi,
      hz: HERTZ,
      mode: 3,
      pauseMicroseconds: PAUSE_MICROSECONDS,
    });
  }

  /**
   * A word that has arrived twice in a row, or NaN. Some registers clear on reading, so the repeats come
   * from LastData.
   */
  read(register: number): number {
    let word = this.exchange(register | READ, 0xffff);
    for (let tries = READ_BACKS; tries > 0; tries--) {
      const again = this.exchange(LAST_DATA | READ, 0xffff);
      if (again === word) return word;
      word = again;
    }
    return NaN;
  }

  /** Returns whether the chip has received the word. */
  write(register: number, word: number): boolean {
    this.exchange(register, word);
    return this.exchange(LAST_DATA | READ, 0xffff) === word;
  }

  close(): void {
    this.#spi.close();
  }

  private exchange(address: number, word: number): number {
    const bytes = this.#word;
    this.#address[0] = address;
    bytes[0] = word >> 8;
    bytes[1] = word;
    this.#spi.transfer(this.#address, bytes);
    return (bytes[0] << 8) | bytes[1];
  }
}
