import type { WiFiEvent } from "../network.js";
import type { TimerId, Timers } from "../platform.js";

/** The part of the SDK's Wi-Fi that joins. */
export interface Radio {
  connect(options: { ssid: string; password: string }): void;
  disconnect(): void;
}

const SETTLE_MS = 100;

/**
 * Makes each join end in an event of its own. The SDK reports the end of the last connection or attempt only
 * after the next has begun, and in the same words as that one's failure. So a join leaves first, and waits.
 */
export class Joining {
  protected onEvent: ((event: WiFiEvent) => void) | undefined;
  readonly #radio: Radio;
  readonly #timers: Timers;
  #wait: TimerId | undefined;

  constructor(radio: Radio, timers: Timers) {
    this.#radio = radio;
    this.#timers = timers;
  }

  join(ssid: string, password: string): void {
    const timers = this.#timers;
    this.leave();
    // Twice: after a long turn, a timer that is due runs before the events that wait.
    const waitAgain = (): void => {
      this.#wait = timers.set(() => this.connect(ssid, password), SETTLE_MS, 0);
    };
    this.#wait = timers.set(waitAgain, SETTLE_MS, 0);
  }

  leave(): void {
    if (this.#wait) this.#timers.clear(this.#wait);
    this.#wait = undefined;
    this.#radio.disconnect();
  }

  /** `code` is -1 when a disconnect points at the passphrase. */
  protected onMessage(message: string, code: number | undefined): void {
    if (this.#wait) return;
    if (message === "gotIP") this.onEvent?.("up");
    else if (message === "disconnect") this.onEvent?.(code === -1 ? "rejected" : "down");
  }

  private connect(ssid: string, password: string): void {
    this.#wait = undefined;
    try {
      this.#radio.connect({ ssid, password });
    } catch {
      this.onEvent?.("down");
    }
  }
}
