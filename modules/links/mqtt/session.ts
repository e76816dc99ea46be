import { messageOf } from "../../core/data/errors.js";
import { decodeText } from "../../core/data/text.js";
import type { Value } from "../../core/entities/description.js";
import type { Entity } from "../../core/entities/entities.js";
import type { AlarmMessage } from "../../core/messages/alarms.js";
import type { Services } from "../../core/services.js";
import { deviceName, type Identity } from "../../core/system/identity.js";
import {
  MQTT_CONNACK,
  MQTT_MAX_PACKET,
  MQTT_PUBACK,
  type MqttClass,
  type MqttClient,
  type MqttMessage,
} from "../../platform/network.js";
import { hasFan } from "../shared/fan-dialect.js";
import { rememberRoster, rosterOf } from "../shared/roster.js";
import { rememberAnnounced, removedEntities } from "./announced.js";
import { parseBrokerUrl } from "./broker-url.js";
import { discoveryPieces } from "./discovery.js";
import { Outbox } from "./outbox.js";
import { PlainTopics } from "./plain-topics.js";
import { Publisher } from "./publisher.js";
import { Topics } from "./topics.js";

const KEEP_ALIVE_MS = 30_000;
/** One alarm is in flight at a time, so one packet id serves. */
const ALARM_PACKET_ID = 100;

/**
 * A removal takes two messages: one with the bare components, then one without them. Home Assistant drops most of
 * a message that comes while it is busy with the one before, so a changed list is sent again with the next heartbeat.
 */
type Discovery = "due" | "removing" | "changed" | "sent";

export interface SessionOptions {
  services: Services;
  MQTT: MqttClass;
  identity: Identity;
  address: string | undefined;
  onConnect: () => void;
  onEnd: (reason: string) => void;
}

/** One connection to the broker: it announces the device, publishes its state and takes commands. */
export class Session {
  readonly #options: SessionOptions;
  readonly #topics: Topics;
  readonly #client: MqttClient;
  readonly #publisher: Publisher;
  readonly #outbox = new Outbox();
  /** The last published value of each entity that has a threshold, by its index. */
  readonly #sent: Value[] = [];
  #alarmInFlight: AlarmMessage | undefined;
  #plain: PlainTopics | undefined;
  #open = true;
  #connected = false;
  #subscribed = false;
  #discovery: Discovery = "due";
  #onlineDue = true;
  #failedDue = false;
  /** How many entities there were at the last announcement. */
  #announced = 0;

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
        else if (operation === MQTT_PUBACK && id === ALARM_PACKET_ID) this.onAlarmAcknowledged();
      },
      onWritable: (count) => {
        this.#publisher.window = count;
        this.flush();
      },
      onReadable: (_count, message) => this.onMessage(message),
      onOversize: () => log.warn("mqtt", `dropped a message of over ${MQTT_MAX_PACKET} bytes`),
      onError: (reason) => this.end(reason),
    });
    this.#publisher = new Publisher(this.#client);
  }

  onChange(entity: Entity): void {
    if (entity.unavailable || this.isWithinThreshold(entity)) return;
    if (entity.index >= this.#announced) this.announce();
    this.#plain?.onChange(entity);
    if (!this.#connected) return;
    if (entity !== this.#options.services.alarms.entity) this.#outbox.add(entity);
    this.flush();
  }

  /** An entity that was added late may never change, and so is only noticed here. */
  onHeartbeat(): void {
    const { all } = this.#options.services.entities;
    if (this.#discovery === "changed" || all.length > this.#announced) this.announce();
    else this.sendStates(all.filter(({ unavailable }) => !unavailable));
  }

  /** Discovery first, then the states, then `online`: Home Assistant must not show a stale state as live. */
  announce(): void {
    const { services } = this.#options;
    const roster = rosterOf(services);
    this.#discovery = "due";
    this.#onlineDue = true;
    this.#failedDue = roster.some(({ unavailable }) => unavailable);
    this.#announced = services.entities.all.length;
    this.sendStates(roster);
  }

  /** With no DISCONNECT, so that the broker publishes the last will. */
  close(): void {
    if (!this.#open) return;
    this.#open = this.#connected = false;
    this.#plain?.close();
    this.#client.close();
  }

  private sendStates(entities: readonly Entity[]): void {
    if (!this.#connected) return;
    this.#outbox.addStates(entities);
    this.flush();
  }

  private onConnect(): void {
    const { services } = this.#options;
    if (hasFan(services.entities)) this.#plain = new PlainTopics(services, () => this.flush());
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
    const { entities, log, mailbox } = this.#options.services;
    try {
      const payload = this.#client.read();
      const text = payload ? decodeText(payload) : "";
      const id = this.#topics.commandedEntity(topic);
      if (mailbox.deliver(topic, text, retain)) return;
      if (this.#plain?.onMessage(topic, text, retain)) this.flush();
      else if (id === undefined) {
        if (topic === this.#topics.birth && text === "online" && !retain) this.announce();
      } else if (retain) log.warn("mqtt", `ignored a retained command for ${id}`);
      else entities.command(id, text);
    } catch (error) {
      log.warn("mqtt", messageOf(error));
    }
  }

  flush(): void {
    try {
      while (this.#connected && this.#publisher.resume() && this.sendNext());
    } catch (error) {
      this.end(`cannot send (${messageOf(error)})`);
    }
  }

  /** To or from zero or unknown is always news: something has started or stopped. */
  private isWithinThreshold({ index, value, description }: Entity): boolean {
    const sent = this.#sent[index];
    if (!sent || !value) return false;
    return Math.abs((value as number) - (sent as number)) < description.threshold!;
  }

  private sendState(entity: Entity): boolean {
    const { value, description } = entity;
    if (!this.#publisher.publish(this.#topics.state(description.id), payloadOf(entity), true)) return false;
    if (description.threshold) this.#sent[entity.index] = value;
    return true;
  }

  /** Returns whether something was sent. */
  private sendNext(): boolean {
    const publisher = this.#publisher;
    const topics = this.#topics;
    const outbox = this.#outbox;
    const { mailbox } = this.#options.services;
    if (!this.#subscribed)
      return (this.#subscribed = publisher.subscribe([
        topics.commands,
        ...(topics.birth ? [topics.birth] : []),
        ...(this.#plain?.subscriptions ?? []),
        ...mailbox.topics,
      ]));
    if (this.#failedDue) {
      this.#failedDue = !publisher.publish(topics.failed, "offline", true);
      return !this.#failedDue;
    }
    if (this.#discovery === "due" || this.#discovery === "removing") return this.startDiscovery();

    const entity = outbox.states[0];
    if (entity) return this.sendState(entity) && outbox.states.shift() === entity;
    const sentPlain = this.#plain?.sendNext(publisher);
    if (sentPlain !== undefined) return sentPlain;
    if (this.#onlineDue) {
      this.#onlineDue = !publisher.publish(topics.availability, "online", true);
      return !this.#onlineDue;
    }
    if (this.#options.services.alarms.next && !this.#alarmInFlight) return this.sendAlarm();
    const letter = mailbox.outgoing[0];
    if (letter)
      return publisher.publish(letter.topic, letter.text, letter.retain) && !!mailbox.outgoing.shift();
    const event = outbox.events[0];
    if (!event) return false;
    const payload = JSON.stringify({ event_type: event.type });
    if (!publisher.publish(topics.state(event.entity.description.id), payload, false)) return false;
    outbox.events.shift();
    return true;
  }

  private sendAlarm(): boolean {
    const alarm = this.#options.services.alarms.next;
    const sent = this.#publisher.publish(
      this.#topics.state("alarm"),
      JSON.stringify(alarm),
      false,
      ALARM_PACKET_ID,
    );
    if (sent) this.#alarmInFlight = alarm;
    return sent;
  }

  private onAlarmAcknowledged(): void {
    if (this.#alarmInFlight) this.#options.services.alarms.acknowledge(this.#alarmInFlight);
    this.#alarmInFlight = undefined;
    this.flush();
  }

  private startDiscovery(): boolean {
    const { services, identity, address } = this.#options;
    const topics = this.#topics;
    if (topics.discovery === undefined) {
      this.#discovery = "sent";
      return true;
    }
    const entities = rosterOf(services);
    const removed = this.#discovery === "due" ? removedEntities(services.records, entities) : [];
    const name = deviceName(identity, services.settings);
    const announcement = { identity, name, address, topics, entities, count: entities.length, removed };
    if (!this.#publisher.stream(topics.discovery, () => discoveryPieces(announcement))) return false;
    rememberRoster(services, entities);
    if (removed.length > 0) this.#discovery = "removing";
    else this.#discovery = rememberAnnounced(services.records, entities) ? "changed" : "sent";
    return true;
  }
}

function payloadOf({ value, description, unavailable }: Entity): string {
  // A state in JSON has no word for unknown. An empty payload takes it off the broker.
  if (unavailable) return description.kind === "climate" || description.kind === "cover" ? "" : "None";
  if (description.words) return description.words[Number(value)] ?? "None";
  if (value === null || (value === "" && description.kind !== "text")) return "None";
  if (typeof value === "boolean") return value ? "ON" : "OFF";
  return typeof value === "object" ? JSON.stringify(value) : `${value}`;
}
