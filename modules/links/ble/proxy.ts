/** Home Assistant's Bluetooth proxy: who gets the advertisements, and when. */
import { withColons } from "../../core/system/identity.js";
import { VERSION } from "../../core/system/version.js";
import type { TimerId } from "../../core/time/clock.js";
import type { Device } from "../../firmware/device.js";
import { BLE_MAX_CONNECTIONS } from "../../platform/ble.js";
import type { ApiClient, ApiProxy } from "../shared/api-proxy.js";
import { Message, type Fields } from "../shared/protobuf.js";
import { ProxyConnections } from "./proxy-connections.js";
import { TYPE } from "./proxy-messages.js";

const TICK_MS = 200;
const MAX_BATCH_BYTES = 1024;
/** Less room is not worth a frame. The smallest window has this much. */
const MIN_BATCH_BYTES = 300;
const MAX_RECORD_BYTES = 48;
/** Advertisements leave this much of the socket's window to states and answers. A full socket reads no command. */
const SPARE_BYTES = 400;
/** The stack's third is for a phone. */
const MAX_CONNECTIONS = 2;

/** Passive scanning (1), raw advertisements (32), and the scanner's state and mode (64). */
const SCAN_FEATURES = 97;
/** Connections (2), with the services cached by the client (4), and clearing that cache (16). No pairing. */
const CONNECTION_FEATURES = 22;
const SCANNER = Object.freeze({ idle: 0, running: 2, failed: 3 });

declare module "../../firmware/device.js" {
  interface Shared {
    bleProxy?: BleProxy;
  }
}

/** What one client has subscribed to, and has yet to be told. */
interface Follower {
  readonly client: ApiClient;
  listens: boolean;
  active: boolean;
  scannerDue: boolean;
  /** The free and the taken connections as it knows them, or undefined if it has not asked. */
  slots: number | undefined;
}

export class BleProxy implements ApiProxy {
  readonly #device: Device;
  readonly #connections: ProxyConnections;
  #followers: Follower[] = [];
  /** The last to subscribe, since the one before may be the same Home Assistant's dead connection. */
  #listener: Follower | undefined;
  #failed = false;
  #batchDue = false;
  #timer: TimerId | undefined;

  constructor(device: Device) {
    const { log, platform, profiles, settings } = device;
    const peers = settings.get("ble").role === "client" ? profiles.chosen.ble?.peers : undefined;
    const limit = Math.min(MAX_CONNECTIONS, BLE_MAX_CONNECTIONS - (peers?.length ?? 0));
    this.#device = device;
    this.#connections = new ProxyConnections(platform.ble, log, limit);
  }

  get connections(): number {
    return this.#connections.links.length;
  }

  /** The chip's Bluetooth address is its station's with two added to the last byte. */
  describe(info: Message): void {
    const { mac, model, vendor } = this.#device.identity;
    const address = mac.slice(0, 10) + (parseInt(mac.slice(10), 16) + 0x102).toString(16).slice(-2);
    info.uint(15, SCAN_FEATURES | (this.#connections.limit && CONNECTION_FEATURES));
    info.text(18, withColons(address).toUpperCase());
    // Home Assistant asks a proxy that names no project to update ESPHome. It splits the name at its dots.
    info.text(8, [vendor, model].map((name) => name.replaceAll(".", "\u2024")).join(".")).text(9, VERSION);
  }

  report(): object {
    const { radio, limit, droppedNotifications } = this.#connections;
    const listener = this.#failed ? undefined : this.#listener;
    return {
      running: true,
      scanning: listener ? (listener.active ? "active" : "passive") : "off",
      heard: radio.count(0),
      repeated: radio.count(1),
      dropped: radio.count(2),
      connections: this.connections,
      limit,
      droppedNotifications,
    };
  }

  handle(client: ApiClient, type: number, fields: Fields): Message | undefined {
    const isGatt =
      type === TYPE.getServices || type === TYPE.read || (type >= TYPE.write && type <= TYPE.notify);
    if (type === TYPE.device || isGatt) {
      this.followerOf(client);
      return this.#connections.handle(client, type, fields);
    }
    if (type === TYPE.subscribeFree) this.followerOf(client).slots = -1;
    else if (type === TYPE.subscribe || type === TYPE.unsubscribe || type === TYPE.setMode) {
      const follower = this.followerOf(client);
      if (type === TYPE.setMode) follower.active = fields.flag(1);
      else follower.listens = type === TYPE.subscribe;
      if (type === TYPE.subscribe) this.#listener = follower;
      follower.scannerDue = true;
      this.steer();
    }
    return undefined;
  }

  take(client: ApiClient): Message | undefined {
    const follower = this.find(client);
    if (!follower) return undefined;
    const connections = this.#connections;
    const message = connections.take(client);
    if (message) return message;
    if (this.isBehind(follower)) {
      follower.slots = this.slots;
      return connections.describeFree();
    }
    if (follower.scannerDue && client.recent) {
      const state =
        follower !== this.#listener ? SCANNER.idle : this.#failed ? SCANNER.failed : SCANNER.running;
      follower.scannerDue = false;
      // The last is the mode that a client starts with.
      return new Message(TYPE.scannerState).uint(1, state).uint(2, follower.active).uint(3, true);
    }
    return this.#batchDue && follower === this.#listener
      ? this.takeBatch(client.room - SPARE_BYTES)
      : undefined;
  }

  drop(client: ApiClient): void {
    const follower = this.find(client);
    if (!follower) return;
    follower.listens = false;
    this.#followers = this.#followers.filter((other) => other !== follower);
    this.#connections.drop(client);
    if (follower === this.#listener) this.steer();
  }

  private get slots(): number {
    return this.#connections.free * BLE_MAX_CONNECTIONS + this.connections;
  }

  private isBehind({ slots }: Follower): boolean {
    return slots !== undefined && slots !== this.slots;
  }

  /** One that the window has cut short goes on as soon as there is room. */
  private takeBatch(room: number): Message | undefined {
    if (room < MIN_BATCH_BYTES) return undefined;
    const most = Math.min(room, MAX_BATCH_BYTES);
    const batch = this.#connections.radio.takeBatch(most);
    this.#batchDue = (batch?.byteLength ?? 0) + MAX_RECORD_BYTES > most;
    return batch && new Message(TYPE.advertisements).encoded(new Uint8Array(batch));
  }

  private find(client: ApiClient): Follower | undefined {
    return this.#followers.find((follower) => follower.client === client);
  }

  private followerOf(client: ApiClient): Follower {
    let follower = this.find(client);
    if (!follower)
      this.#followers.push(
        (follower = { client, listens: false, active: true, scannerDue: false, slots: undefined }),
      );
    this.#timer ??= this.#device.clock.every(TICK_MS, () => this.tick());
    return follower;
  }

  /** Makes the scanner do what its listener wants. */
  private steer(): void {
    const { radio } = this.#connections;
    if (!this.#listener?.listens) this.#listener = this.#followers.find(({ listens }) => listens);
    const listener = this.#listener;
    if (!listener) return radio.stopListening();
    const failed = this.#failed;
    try {
      radio.listen(listener.active);
      this.#failed = false;
    } catch (error) {
      if (!failed) this.#device.log.error("ble", error);
      this.#failed = true;
    }
    listener.scannerDue ||= !(failed && this.#failed);
  }

  private tick(): void {
    this.#connections.tick(TICK_MS);
    if (this.#failed) this.steer();
    this.#batchDue = true;
    for (const follower of this.#followers)
      if (follower === this.#listener || this.isBehind(follower)) follower.client.wake();
    if (this.#followers.length > 0 || this.connections > 0) return;
    this.#device.clock.cancel(this.#timer);
    this.#timer = undefined;
  }
}
