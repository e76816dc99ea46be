import { namesIn } from "../../core/entities/names.js";
import { deviceName, type Identity } from "../../core/system/identity.js";
import type { Device } from "../../firmware/device.js";
import { rememberRoster, rosterOf } from "../shared/roster.js";
import { rememberAnnounced, removedEntities } from "./announced.js";
import { discoveryPieces } from "./discovery.js";
import { hasLeftovers, leftoverTopics } from "./leftovers.js";
import type { Publisher } from "./publisher.js";
import type { Topics } from "./topics.js";

/**
 * A removal takes two messages: one with the bare components, then one without them. Home Assistant drops most of
 * a message that comes while it is busy with the one before, so a changed list is sent again with the next heartbeat.
 */
type Discovery = "due" | "removing" | "changed" | "sent";

/** The device that is announced. */
export interface Subject {
  services: Device;
  identity: Identity;
  address: string | undefined;
}

/**
 * Tells Home Assistant on one connection which entities there are, and clears the topics of those that are gone.
 * What sends returns false if it has to wait for the window.
 */
export class Announcer {
  /** How many entities there were at the last announcement. */
  count = 0;
  /** Some entity is unavailable, and the topic that says so has yet to be published. */
  failedDue = false;
  #discovery: Discovery = "due";
  #leftovers: Iterator<string, void> | undefined;
  #leftover: string | void = undefined;

  get discoveryDue(): boolean {
    return this.#discovery === "due" || this.#discovery === "removing";
  }

  isOutdated({ entities }: Device): boolean {
    return this.#discovery === "changed" || entities.all.length > this.count;
  }

  startOver(services: Device): void {
    this.#discovery = "due";
    this.failedDue = rosterOf(services).some(({ unavailable }) => unavailable);
    this.count = services.entities.all.length;
  }

  sendFailed(publisher: Publisher, topics: Topics): boolean {
    this.failedDue = !publisher.publish(topics.failed, "offline", true);
    return !this.failedDue;
  }

  startDiscovery(publisher: Publisher, topics: Topics, { services, identity, address }: Subject): boolean {
    const entities = rosterOf(services);
    const removed = this.#discovery === "due" ? removedEntities(services.records, entities) : [];
    if (hasLeftovers(services.records, topics, removed))
      this.#leftovers ??= leftoverTopics(services.records, topics, entities, removed);
    if (topics.discovery === undefined) {
      // The list also tells which states are on the broker.
      rememberAnnounced(services.records, entities);
      this.#discovery = "sent";
      return true;
    }
    const name = deviceName(identity, services.settings);
    const names = namesIn(services.settings);
    const announcement = {
      identity,
      name,
      names,
      address,
      topics,
      entities,
      count: entities.length,
      removed,
    };
    if (!publisher.stream(topics.discovery, () => discoveryPieces(announcement))) return false;
    rememberRoster(services, entities);
    if (removed.length > 0) this.#discovery = "removing";
    else this.#discovery = rememberAnnounced(services.records, entities) ? "changed" : "sent";
    return true;
  }

  /** Undefined when none is left. */
  clearLeftover(publisher: Publisher): boolean | undefined {
    const leftover = (this.#leftover ??= this.#leftovers?.next().value);
    if (!leftover) return (this.#leftovers = undefined);
    if (!publisher.publish(leftover, "", true)) return false;
    this.#leftover = undefined;
    return true;
  }
}
