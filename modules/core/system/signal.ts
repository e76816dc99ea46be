import type { Log } from "./log.js";

type Listener<T> = (value: T) => void;

const NO_LISTENERS = Object.freeze([]);

/** Tells listeners of a change. One that throws is logged, and the others still hear of it. */
export class Signal<T> {
  /** Replaced at each change, so that a listener may subscribe or leave while it is being told. */
  #listeners: readonly Listener<T>[] = NO_LISTENERS;
  readonly #log: Log;

  constructor(log: Log) {
    this.#log = log;
  }

  subscribe(listener: Listener<T>): void {
    this.#listeners = this.#listeners.concat(listener);
  }

  /** Subscribes or unsubscribes, for a listener that is only worth its time now and then. */
  toggle(listener: Listener<T>, wanted: boolean): void {
    this.#listeners = this.#listeners.filter((other) => other !== listener);
    if (wanted) this.subscribe(listener);
  }

  emit(value: T): void {
    const listeners = this.#listeners;
    for (let at = 0; at < listeners.length; at++) {
      try {
        listeners[at]!(value);
      } catch (error) {
        this.#log.error("listener", error);
      }
    }
  }
}
