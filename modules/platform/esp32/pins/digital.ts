import SdkDigital from "embedded:io/digital";
import type { DigitalOptions } from "../../io.js";
import type { TimerId } from "../../platform.js";
import { sdkTimers } from "../../portable/timers.js";
import { pollEdges } from "./edges.js";
import { selectGpio } from "./pins.js";

export class Digital extends SdkDigital {
  #polling: TimerId | undefined;

  constructor({ edge = 0, onReadable, ...options }: DigitalOptions) {
    super(options);
    // The SDK leaves the C3's GPIO 18 and 19 to USB when it makes them inputs.
    selectGpio(options.pin);
    if (onReadable) this.#polling = pollEdges(sdkTimers, this, edge, onReadable);
  }

  override close(): void {
    if (this.#polling) sdkTimers.clear(this.#polling);
    this.#polling = undefined;
    super.close();
  }
}
