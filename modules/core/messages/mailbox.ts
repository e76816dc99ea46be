import { Refusal } from "../data/errors.js";
import { utf8Length } from "../data/text.js";

/** Messages wait here while the broker is away. Past this many, the oldest is dropped. */
const MAX_WAITING = 4;
const MAX_TEXT_BYTES = 256;

type Reader = (text: string, retained: boolean) => void;

/** MQTT messages of a user's own choosing, between features and the MQTT link. */
export class Mailbox {
  readonly outgoing: { topic: string; text: string; retain: boolean }[] = [];
  /** The link's. True when the topics have changed. */
  onChange: ((topics: boolean) => void) | undefined;
  #topic = "";
  #reader: Reader | undefined;

  get topics(): string[] {
    return this.#topic ? [this.#topic] : [];
  }

  publish(topic: string, text: string, retain: boolean): void {
    if (utf8Length(text) > MAX_TEXT_BYTES) throw new Refusal(`payload: longer than ${MAX_TEXT_BYTES} bytes`);
    if (this.outgoing.push({ topic, text, retain }) > MAX_WAITING) this.outgoing.shift();
    this.onChange?.(false);
  }

  /** One topic is followed at a time; an empty one is none. */
  follow(topic: string, reader: Reader): void {
    this.#reader = reader;
    if (topic === this.#topic) return;
    this.#topic = topic;
    this.onChange?.(true);
  }

  /** Returns whether the message was for the reader. */
  deliver(topic: string, text: string, retained: boolean): boolean {
    if (topic !== this.#topic) return false;
    this.#reader?.(text, retained);
    return true;
  }
}
