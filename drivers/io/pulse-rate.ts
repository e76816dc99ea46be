import type { PulseInput, PulseInputClass } from "../../modules/platform/io.js";

/** An older edge starts no period. This also keeps the times' wrap, every 71 minutes, out of reach. */
const MAX_PERIOD_MICROSECONDS = 60e6;
/** How late an edge may be, on top of a whole period, before the pulses count as stopped. */
const GRACE_MICROSECONDS = 100_000;

/** The frequency on a pin, from edge to edge: as exact for one pulse a second as for thousands. */
export class PulseRate {
  hertz = 0;
  /** Whether `hertz` has come from whole periods since the last restart. */
  measured = false;
  readonly #input: PulseInput;
  readonly #reading = new Uint32Array(3);
  #edgeStartsPeriod = false;

  constructor(PulseInput: PulseInputClass, pin: number) {
    this.#input = new PulseInput({ pin });
    this.restart(0);
  }

  /** Forgets everything but an edge that is at most this old. */
  restart(maxAgeMicroseconds: number): void {
    this.#input.read(this.#reading);
    this.hertz = 0;
    this.measured = false;
    this.#edgeStartsPeriod = this.sinceLastEdge() < maxAgeMicroseconds;
  }

  /** Updates `hertz`, and returns the edges since the last call. */
  read(): number {
    const reading = this.#reading;
    const count = reading[0]!;
    const edgeAt = reading[1]!;
    const readAt = reading[2]!;
    this.#input.read(reading);
    const edges = (reading[0]! - count) >>> 0;
    const waited = this.sinceLastEdge();
    if (edges > 0) {
      const fromEdge = this.#edgeStartsPeriod ? edges / ((reading[1]! - edgeAt) >>> 0) : 0;
      // Never above the true rate, and closer to it when the pulses began after a pause.
      const fromLastRead = edges > 1 ? (edges - 1) / ((reading[1]! - readAt) >>> 0) : 0;
      this.hertz = 1e6 * Math.max(fromEdge, fromLastRead);
      this.measured = this.#edgeStartsPeriod;
      this.#edgeStartsPeriod = true;
    }
    if ((waited - GRACE_MICROSECONDS) * this.hertz > 2e6) this.hertz = 0;
    if (waited > MAX_PERIOD_MICROSECONDS) {
      this.hertz = 0;
      this.#edgeStartsPeriod = false;
    }
    return edges;
  }

  close(): void {
    this.#input.close();
  }

  private sinceLastEdge(): number {
    return (this.#reading[2]! - this.#reading[1]!) >>> 0;
  }
}
