import type { TimedOutput, TimedOutputOptions } from "../../io.js";
import { Digital } from "./digital.js";

function open(this: unknown, pin: number, idle: number): void {
  return native("wattlet_timed_output_open").call(this, pin, idle);
}

function pulse(this: unknown, pin: number, ms: number): void {
  return native("wattlet_timed_output_pulse").call(this, pin, ms);
}

export class EspTimerOutput implements TimedOutput {
  readonly #pin: number;

  constructor({ pin, idle }: TimedOutputOptions) {
    // The SDK sets the pad up, keeps others from claiming it, and holds on to this object.
    new Digital({ pin, mode: Digital.Output, initialValue: idle });
    open(pin, idle);
    this.#pin = pin;
  }

  pulse(ms: number): void {
    pulse(this.#pin, ms);
  }

  end(): void {
    pulse(this.#pin, 0);
  }
}
