import { messageOf } from "../../core/data/errors.js";
import { decodeText } from "../../core/data/text.js";
import type { Value } from "../../core/entities/description.js";
import type { Entity } from "../../core/entities/entities.js";
import type { Dispatch } from "../../firmware/device.js";
import {
  MQTT_CONNACK,
  MQTT_MAX_PACKET,
  MQTT_PUBACK,
  type MqttClass,
  type MqttClient,
  type MqttMessage,
} from "../../platform/network.js";
import { parseBrokerUrl } from "../shared/broker-url.js";
import { hasFan } from "../shared/fan-dialect.js";
import { rosterOf } from "../shared/roster.js";
import { AlarmSender } from "./alarm-sender.js";
import { Announcer, type Subject } from "./announcer.js";
import { Outbox } from "./outbox.js";
import { PlainTopics } from "./plain-topics.js";
import { Publisher } from "./publisher.js";
import { payloadOf } from "./state-payload.js";
import { Topics } from "./topics.js";

const KEEP_ALIVE_MS = 30_000;
/** Only a part's inbox takes more. */
const MAX_TEXT_PACKET = 512;
const TOO_LARGE = `dropped a message: over ${MAX_TEXT_PACKET} bytes, or ${MQTT_MAX_PACKET} on a topic for lists`;
/** One alarm is in flight at a time, so one packet id serves. */
const ALARM_PACKET_ID = 100;
/** Likewise for the messages of a part's feed. */
const FEED_PACKET_ID = 101;

export interface SessionOptions extends Subject {
  MQTT: MqttClass;
  onConnect: () => void;
  onEnd: (reason: string) => void;
}

/** One connection to the broker: it takes commands, and sends what is due in its order. */
export class Session {
  readonly #options: SessionOptions;
  readonly #topics: Topics;
  readonly #client: MqttClient;
  readonly #publisher: Publisher;
  readonly #outbox = new Outbox();
  readonly #announcer = new Announcer();
  /** The last published value of each entity that has a threshold, by its index. */
  readonly #sent: Value[] = [];
  #alarms: AlarmSender | undefined;
  #plain: PlainTopics | undefined;
  #open = true;
  #connected = false;
  #subscribed = false;
  #onlineDue = true;
  /** These two are set if something may be due before the states, or after them. They keep a reading's way short. */
  #beforeStates = true;
  #afterStates = true;
  /** The feed's message that is in flight. */
  declare private dispatch?: Dispatch;

  constructor(options: SessionOptions) {
    const { settings, log } = options.services;
    const { url, username, password, ca, topic, discoveryPrefix } = settings.get("mqtt");
    const { host, port, tls } = parseBrokerUrl(url, "mqtt.url");
    this.#options = options;
    this.#topics = new Topics(options.identity.id, topic, discoveryPrefix);
    this.#client = new options.MQTT({
      host,
      port,
      ca: tls ? ca : undefined,
      id: options.identity.id,
      user: username || undefined,
      // MQTT 3.1.1 forbids a password without a user name.
      password: (username && password) || undefined,
      keepAlive: KEEP_ALIVE_MS,
      will: { topic: this.#topics.availability, message: "offline", retain: true },
      onControl: ({ operation, id }) => {
        if (operation === MQTT_CONNACK) this.onConnect();
        else if (operation === MQTT_PUBACK && id === ALARM_PACKET_ID) this.#alarms?.onAcknowledged();
        else if (operation === MQTT_PUBACK && id === FEED_PACKET_ID) this.onDispatched();
      },
      onWritable: (count) => {
        this.#publisher.window = count;
        this.flush();
      },
      onReadable: (_count, message) => this.onMessage(message),
      onOversize: () => log.warn("mqtt", TOO_LARGE),
      onError: (reason) => this.end(reason),
    });
    this.#publisher = new Publisher(this.#client);
  }

  onChange(entity: Entity): void {
    if (entity.unavailable) return;
    const sent = this.#sent[entity.index];
    const { value } = entity;
    // To or from zero or unknown is always news: something has started or stopped.
    if (sent && value && Math.abs((value as number) - (sent as number)) < entity.description.threshold!)
      return;
    if (entity.index >= this.#announcer.count) this.announce();
    this.#plain?.onChange(entity);
    if (!this.#connected) return;
    if (isTotal(entity)) this.addTotalsBefore(entity);
    if (entity === this.#options.services.alarms.entity) this.#afterStates = true;
    else this.#outbox.add(entity);
    this.flush();
  }

  /** A day's energy is listed after the lifetime total, and must not overtake it while that is within its threshold. */
  private addTotalsBefore({ index }: Entity): void {
    for (const other of this.#options.services.entities.all)
      if (other.index < index && isTotal(other) && (this.#sent[other.index] ?? other.value) !== other.value)
        this.#outbox.add(other);
  }

  /** An entity that was added late may never change, and so is only noticed here. */
  onHeartbeat(): void {
    const { services } = this.#options;
    // In case another device's last will has landed on our topic, or the topic was cleared.
    this.#onlineDue = this.#afterStates = true;
    if (this.#announcer.isOutdated(services)) this.announce();
    else if (this.#connected) {
      for (const entity of services.entities.all) if (!entity.unavailable) this.#outbox.addState(entity);
      this.flush();
    }
  }

  /** Discovery first, then the states, then `online`: Home Assistant must not show a stale state as live. */
  announce(): void {
    this.#announcer.startOver(this.#options.services);
    this.#onlineDue = this.#beforeStates = this.#afterStates = true;
    this.flush();
  }

  /** A message that is under way was measured with the old description, and can only be broken off. */
  onRevision(): void {
    if (this.#publisher.streaming) this.end("an entity changed while it was announced");
    else this.announce();
  }

  /** With no DISCONNECT, so that the broker publishes the last will. */
  close(): void {
    if (!this.#open) return;
    this.#open = this.#connected = false;
    this.#plain?.close();
    this.#alarms?.close();
    this.#client.close();
  }

  private onConnect(): void {
    const { services } = this.#options;
    if (hasFan(services.entities)) this.#plain = new PlainTopics(services, () => this.flush());
    if (services.alarms.entity)
      this.#alarms = new AlarmSender(services, this.#topics.birth !== undefined, () => this.flushAll());
    this.#connected = true;
    this.#options.onConnect();
    this.announce();
  }

  private end(reason: string): void {
    if (!this.#open) return;
    this.close();
    this.#options.onEnd(reason);
  }

  private onMessage({ topic, retain }: MqttMessage): void {
    const { entities, image, log, mailbox } = this.#options.services;
    try {
      const payload = this.#client.read();
      const id = this.#topics.commandedEntity(topic);
      const inbox = id && image.parts.find((part) => part.inbox?.name === id)?.inbox;
      if (inbox) return payload && inbox.take(this.#options.services, new Uint8Array(payload), retain);
      if (payload && 2 + topic.length + payload.byteLength > MAX_TEXT_PACKET)
        return log.warn("mqtt", TOO_LARGE);
      const text = payload ? decodeText(payload) : "";
      if (mailbox.deliver(topic, text, retain)) return;
      if (this.#plain?.onMessage(topic, text, retain)) this.flush();
      else if (id === undefined) this.onStatus(topic, text, retain);
      else if (retain) log.warn("mqtt", `ignored a retained command for ${id}`);
      else entities.command(id, text, "mqtt");
    } catch (error) {
      log.warn("mqtt", messageOf(error));
    }
  }

  private onStatus(topic: string, text: string, retained: boolean): void {
    if (topic === this.#topics.birth) {
      if (text === "online" && !retained) this.announce();
      this.#alarms?.onStatus(text, retained);
    } else if (topic === this.#topics.availability && text === "offline" && !retained) {
      // The last will of a device that had the same base topic, or of our own earlier connection.
      this.#onlineDue = true;
      this.flushAll();
    }
  }

  private onDispatched(): void {
    this.dispatch?.onAcknowledged();
    this.dispatch = undefined;
    this.flushAll();
  }

  flushAll(): void {
    this.#afterStates = true;
    this.flush();
  }

  flush(): void {
    try {
      while (this.#connected && this.#publisher.resume() && this.sendNext());
    } catch (error) {
      this.end(`cannot send (${messageOf(error)})`);
    }
  }

  private sendState(entity: Entity): boolean {
    const { value, description } = entity;
    const payload = payloadOf(entity, this.#options.services.entities);
    if (!this.#publisher.publish(this.#topics.state(description.id), payload, true)) return false;
    if (description.threshold) this.#sent[entity.index] = value;
    return true;
  }

  /** Returns whether something was sent. */
  private sendNext(): boolean {
    if (this.#beforeStates) return this.sendBeforeStates();
    const outbox = this.#outbox;
    const entity = outbox.states[0];
    if (entity) return this.sendState(entity) && outbox.states.shift() === entity;
    const publisher = this.#publisher;
    const sentPlain = this.#plain?.sendNext(publisher);
    if (sentPlain !== undefined) return sentPlain;
    if (this.#afterStates) return this.sendAfterStates();
    const { outgoing } = this.#options.services.mailbox;
    const letter = outgoing[0];
    if (letter) return publisher.publish(letter.topic, letter.text, letter.retain) && !!outgoing.shift();
    const event = outbox.events[0];
    if (!event) return false;
    const payload = JSON.stringify({ event_type: event.type });
    if (!publisher.publish(this.#topics.state(event.entity.description.id), payload, false)) return false;
    outbox.events.shift();
    return true;
  }

  /** Like the next, returns false if it has to wait for the window. */
  private sendBeforeStates(): boolean {
    const publisher = this.#publisher;
    const topics = this.#topics;
    if (!this.#subscribed)
      return (this.#subscribed = publisher.subscribe([
        topics.commands,
        topics.availability,
        ...(topics.birth ? [topics.birth] : []),
        ...(this.#plain?.subscriptions ?? []),
        ...this.#options.services.mailbox.topics,
      ]));
    if (this.#announcer.failedDue) return this.#announcer.sendFailed(publisher, topics);
    if (this.#announcer.discoveryDue) return this.#announcer.startDiscovery(publisher, topics, this.#options);
    // Only now, so that the queue does not take heap beside the discovery message.
    this.#outbox.startOver(rosterOf(this.#options.services));
    this.#beforeStates = false;
    return true;
  }

  private sendAfterStates(): boolean {
    const publisher = this.#publisher;
    if (this.#onlineDue) {
      this.#onlineDue = !publisher.publish(this.#topics.availability, "online", true);
      return !this.#onlineDue;
    }
    const alarm = this.#alarms?.next;
    if (alarm) {
      if (!publisher.publish(this.#topics.state("alarm"), JSON.stringify(alarm), false, ALARM_PACKET_ID))
        return false;
      this.#alarms!.onSent(alarm);
      return true;
    }
    const dispatch = this.dispatch ? undefined : this.#options.services.feed?.next();
    if (dispatch) {
      if (!publisher.stream(this.#topics.state(dispatch.topic), dispatch.pieces, FEED_PACKET_ID))
        return false;
      this.dispatch = dispatch;
      return true;
    }
    const cleared = this.#announcer.clearLeftover(publisher);
    if (cleared !== undefined) return cleared;
    this.#afterStates = false;
    return true;
  }
}

function isTotal({ description }: Entity): boolean {
  return "stateClass" in description && description.stateClass === "total_increasing";
}
