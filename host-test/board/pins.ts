import type { Chip } from "../../modules/platform/platform.js";

interface PinState {
  claimed?: boolean;
  /** From the chip's output, its hold latch, the board, and the chip's resistor. */
  driven?: number;
  held?: number;
  /** The hold is from before the last reset. */
  stale?: boolean;
  external?: number;
  pulled?: number;
  /** The share of time that a PWM output is high. */
  duty?: number;
}

/** The flash's clock, data out, data in, select, hold and write-protect. */
export const FLASH_WIRING = Object.freeze({
  /** An ESP32 with the flash beside it, as in a WROOM. */
  module: Object.freeze([6, 7, 8, 11, 9, 10]),
  /** An ESP32-U4WDH, D2WD or PICO-D4. */
  inPackage: Object.freeze([6, 17, 8, 16, 11, 7]),
  esp32c3: Object.freeze([15, 17, 16, 14, 12, 13]),
});

/** The chip's pads. A level of undefined is floating. */
export class Pins {
  flash: readonly number[];
  readonly #chip: Chip;
  readonly #states: PinState[] = Array.from({ length: 40 }, () => ({}));
  #watchers: { pin: number; callback: () => void }[] = [];

  constructor(chip: Chip, flashInPackage = false) {
    this.flash = FLASH_WIRING[chip === "esp32c3" ? chip : flashInPackage ? "inPackage" : "module"];
    this.#chip = chip;
  }

  level(pin: number): number | undefined {
    const state = this.#states[pin]!;
    return state.held ?? state.driven ?? state.external ?? state.pulled;
  }

  duty(pin: number): number {
    return this.#states[pin]!.duty ?? this.level(pin) ?? 0;
  }

  claim(pin: number, output: boolean): void {
    const state = this.#states[pin];
    const exists = this.#chip === "esp32" ? ![20, 24, 28, 29, 30, 31].includes(pin) : pin <= 21;
    if (!state || !exists) throw new Error("invalid pin");
    if (this.flash.slice(0, 4).includes(pin)) throw new Error("the flash has lost a pin");
    if (state.claimed) throw new Error("in use");
    if (output && pin >= 34) throw new RangeError("input only");
    state.claimed = true;
  }

  /** Only the first ADC works while the radio is on. */
  claimAnalog(pin: number): void {
    if (this.#chip === "esp32" ? pin < 32 : pin > 4) throw new RangeError("not analog pin");
    this.claim(pin, false);
  }

  /** As ESP-IDF's gpio_reset_pin leaves it: an input, pulled up. */
  release(pin: number): void {
    this.change(pin, { claimed: false, driven: undefined, duty: undefined, pulled: 1 });
  }

  hold(pin: number, held: boolean): void {
    this.change(pin, { held: held ? this.level(pin) : undefined, stale: false });
  }

  releaseStale(): void {
    this.#states.forEach(({ stale }, pin) => stale && this.hold(pin, false));
  }

  change(pin: number, change: PinState): void {
    const level = this.level(pin);
    const duty = this.duty(pin);
    Object.assign(this.#states[pin]!, change);
    if (level === this.level(pin) && duty === this.duty(pin)) return;
    for (const watcher of this.#watchers) if (watcher.pin === pin) watcher.callback();
  }

  /** Returns what ends the watch. */
  watch(pin: number, callback: () => void): () => void {
    const watcher = { pin, callback };
    this.#watchers = [...this.#watchers, watcher];
    return () => void (this.#watchers = this.#watchers.filter((other) => other !== watcher));
  }

  /** Any reset lets go of the pads. Only a loss of power clears the hold latches. */
  reset(powerLost: boolean): void {
    const cleared = { claimed: false, driven: undefined, duty: undefined, pulled: undefined, stale: true };
    for (let pin = 0; pin < this.#states.length; pin++)
      this.change(pin, powerLost ? { ...cleared, held: undefined } : cleared);
  }
}
