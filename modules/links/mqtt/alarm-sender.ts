/**
 * Home Assistant keeps no session and ignores a retained event, so the broker's acknowledgement does not say that
 * it has an alarm. Its status topic does: `offline` means that it was there until now, and `online` that it was not.
 */
import type { AlarmMessage, Alarms } from "../../core/messages/alarms.js";
import type { Services } from "../../core/services.js";
import type { Clock, TimerId } from "../../core/time/clock.js";

/** After a restart of the broker, Home Assistant takes some seconds longer to come back. */
const RECONNECT_MS = 20_000;
/** It may have gone for good, and the broker may have other readers. */
const OFFLINE_MS = 10 * 60_000;
/** With no word of it for this long, it was there all along or there is none. */
const DOUBT_MS = 3_600_000;
const DOUBT_AFTER_OFFLINE_MS = 24 * DOUBT_MS;

/** While there is a broker, messages are kept for it, and for the Home Assistant behind it. */
export function keepAlarmsForBroker(alarms: Alarms, wanted: boolean): void {
  alarms.setReader("broker", wanted);
  alarms.setReader("assistant", wanted);
}

/** Says which alarm message is to be published on one connection, and when. */
export class AlarmSender {
  readonly #alarms: Alarms;
  readonly #clock: Clock;
  readonly #wake: () => void;
  readonly #connectedAt: number;
  /** What the broker has acknowledged has reached its reader. */
  #present: boolean;
  #held = false;
  #inFlight: AlarmMessage | undefined;
  /** The end of a hold, or of a doubt. */
  #timer: TimerId | undefined;

  /** `wake` is called when `next` may have changed. */
  constructor({ alarms, clock }: Services, discovery: boolean, wake: () => void) {
    this.#alarms = alarms;
    this.#clock = clock;
    this.#wake = wake;
    this.#connectedAt = clock.now();
    this.#present = !discovery;
    if (!discovery) return;
    if (alarms.away === "sure") {
      // It may have come back unheard, so what went out in its absence goes once more.
      alarms.align("broker", "assistant");
      alarms.away = "maybe";
    }
    if (alarms.next("broker")) this.hold(RECONNECT_MS);
    else this.doubt();
  }

  get next(): AlarmMessage | undefined {
    return this.#held || this.#inFlight ? undefined : this.#alarms.next("broker");
  }

  onSent(message: AlarmMessage): void {
    this.#inFlight = message;
  }

  onAcknowledged(): void {
    const message = this.#inFlight;
    if (!message) return;
    this.#inFlight = undefined;
    if (this.#present) this.#alarms.acknowledge(message, "broker", "assistant");
    else this.#alarms.acknowledge(message, "broker");
    if (!this.#held) this.doubt();
    this.#wake();
  }

  /** A retained `online` may have outlived it, and so may a retained `offline` its return. */
  onStatus(text: string, retained: boolean): void {
    const alarms = this.#alarms;
    if (text === "offline") {
      if (!retained && alarms.away !== "sure") alarms.align("assistant", "broker");
      alarms.away = retained ? "maybe" : "sure";
      this.#present = false;
      this.hold(OFFLINE_MS);
    } else if (text === "online" && !retained) {
      alarms.align("broker", "assistant");
      alarms.away = undefined;
      this.#present = true;
      this.#held = false;
      this.#clock.cancel(this.#timer);
      this.#wake();
    }
  }

  /** The next `online` may only be the end of the same outage as ours, and must not bring old alarms back. */
  close(): void {
    this.#clock.cancel(this.#timer);
    if (!this.#alarms.away && this.#clock.now() - this.#connectedAt >= RECONNECT_MS) this.settle();
  }

  private hold(ms: number): void {
    this.#held = true;
    this.after(ms, () => {
      this.#held = false;
      this.doubt();
      this.#wake();
    });
  }

  private doubt(): void {
    const { away } = this.#alarms;
    if (this.#present || away === "sure" || !this.#alarms.next("assistant")) return;
    this.after(away ? DOUBT_AFTER_OFFLINE_MS : DOUBT_MS, () => this.settle());
  }

  private settle(): void {
    this.#alarms.align("assistant", "broker");
    this.#alarms.away = undefined;
  }

  private after(ms: number, task: () => void): void {
    this.#clock.cancel(this.#timer);
    this.#timer = this.#clock.after(ms, task);
  }
}
