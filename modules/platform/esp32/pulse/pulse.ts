import type { Closable, PulseInput } from "../../io.js";
import { Digital } from "../pins/digital.js";
import { pulseClose, pulseOpen, pulseRead } from "./binding.js";

/** Counts in an interrupt handler, since the ESP32-C3 has no pulse counter. */
export class InterruptPulseInput implements PulseInput {
  readonly #pad: Closable;
  #slot: number | undefined;

  constructor({ pin }: { pin: number }) {
    // The SDK sets the pad up, and keeps others from claiming it.
    this.#pad = new Digital({ pin, mode: Digital.InputPullUp });
    try {
      this.#slot = pulseOpen(pin);
    } catch (error) {
      this.#pad.close();
      throw error;
    }
  }

  read(into: Uint32Array): void {
    if (this.#slot === undefined) throw new Error("the input is closed");
    // The SDK's C takes only views of bytes.
    pulseRead(this.#slot, into.buffer, into.byteOffset);
  }

  close(): void {
    if (this.#slot !== undefined) pulseClose(this.#slot);
    this.#slot = undefined;
    this.#pad.close();
  }
}
