/** The stack's side of a GATT server: the table, the connections, and the limits of ATT. */
import { encodeText } from "../../../modules/core/data/text.js";
import type { Peripheral, PeripheralListener } from "../../../modules/platform/ble.js";
import type { Boot } from "../boot.js";
import type { Bonds } from "./bonds.js";

export const DEFAULT_MTU = 23;
const MAX_ATTRIBUTE_BYTES = 512;
/** Notifications that the stack has buffers for in one connection interval. */
const BUFFERS = 12;
const MAX_NAME_BYTES = 31;
const INTERVAL_MS = 30;
const ADVERTISING_MS = 1000;

export const CAN = { broadcast: 1, read: 2, writeNoResponse: 4, write: 8, notify: 16, indicate: 32 } as const;
const ONLY_BONDED = 256;
export const ATT = {
  readNotPermitted: 2,
  writeNotPermitted: 3,
  invalidOffset: 7,
  notFound: 10,
  length: 13,
  unlikely: 14,
} as const;

export interface Characteristic {
  readonly uuid: string;
  readonly tag: number;
  readonly properties: number;
  readonly descriptors: { uuid: string; tag: number }[];
}

/** The central's end of a connection. */
export interface Client {
  readonly address: string;
  readonly mtu: number;
  onNotification(characteristic: Characteristic, bytes: Uint8Array): void;
  onClose(): void;
}

export interface Link {
  readonly client: Client;
  readonly handle: number;
  readonly subscriptions: Set<number>;
  open: boolean;
  bonded: boolean;
  buffersUsed: number;
  /** An indication is confirmed an interval later, and no other goes out before. */
  indicating: boolean;
}

/** What a server needs of its radio. */
export interface Transmitter {
  readonly bonds: Bonds;
  /** No other radio could hear it. */
  readonly alone: boolean;
  readonly freeConnections: number;
  /** The proxy has a connection, or is making one. */
  readonly proxying?: boolean;
  readonly connecting?: boolean;
  broadcast(packet: Uint8Array, scanResponse: Uint8Array): void;
}

export class VirtualPeripheral implements Peripheral {
  services: { uuid: string; characteristics: Characteristic[] }[] = [];
  name = "";
  /** The advertisement and the scan response. */
  packets: [Uint8Array, Uint8Array] | undefined;
  bonding = false;
  readonly links: Link[] = [];
  readonly #radio: Transmitter;
  readonly #boot: Boot;
  readonly #listener: PeripheralListener;
  #published = false;
  #beaconing = false;

  constructor(radio: Transmitter, boot: Boot, listener: PeripheralListener) {
    this.#radio = radio;
    this.#boot = boot;
    this.#listener = listener;
    boot.timers.set(() => listener.onReady(), 0, 0);
    boot.onEnd(() => this.dropAll());
  }

  clear(): boolean {
    if (this.links.length > 0 || this.#radio.proxying) return false;
    this.services = [];
    this.packets = undefined;
    this.#published = false;
    return true;
  }

  addService(uuid: string): void {
    this.#checkAddition(uuid);
    this.services.push({ uuid, characteristics: [] });
  }

  addCharacteristic(uuid: string, tag: number, properties: number): void {
    this.#checkAddition(uuid, tag);
    this.services.at(-1)!.characteristics.push({ uuid, tag, properties, descriptors: [] });
  }

  addDescriptor(uuid: string, tag: number): void {
    this.#checkAddition(uuid, tag);
    this.services.at(-1)!.characteristics.at(-1)!.descriptors.push({ uuid, tag });
  }

  publish(name: string): void {
    if (this.#published) throw new Error("the table is published");
    if (encodeText(name).length > MAX_NAME_BYTES) throw new Error("a name holds 31 bytes");
    this.name = name;
    this.#published = true;
  }

  advertise(data: Uint8Array, scanResponse: Uint8Array): void {
    const radio = this.#radio;
    if (data.length > 31 || scanResponse.length > 31) throw new Error("an advertisement holds 31 bytes");
    this.packets = [data.slice(), scanResponse.slice()];
    // Only with company, so that a device alone costs a long jump of the clock nothing.
    if (radio.alone || this.#beaconing) return;
    this.#beaconing = true;
    this.#boot.timers.set(
      () => this.#advertising && radio.broadcast(...this.packets!),
      ADVERTISING_MS,
      ADVERTISING_MS,
    );
  }

  stopAdvertising(): void {
    this.packets = undefined;
  }

  notify(tag: number, bytes: Uint8Array): boolean {
    let served = true;
    for (const link of this.links) {
      if (!link.subscriptions.has(tag)) continue;
      const characteristic = this.characteristics.find((each) => each.tag === tag)!;
      if (characteristic.properties & ONLY_BONDED && !link.bonded) continue;
      const indicate = !(characteristic.properties & CAN.notify);
      if (link.buffersUsed >= BUFFERS || (indicate && link.indicating)) served = false;
      else {
        link.indicating ||= indicate;
        if (link.buffersUsed++ === 0)
          this.#boot.timers.set(
            () => Object.assign(link, { buffersUsed: 0, indicating: false }),
            INTERVAL_MS,
            0,
          );
        link.client.onNotification(characteristic, bytes.slice(0, link.client.mtu - 3));
      }
    }
    return served;
  }

  allowBonding(allowed: boolean): void {
    this.bonding = allowed;
  }

  dropUnbonded(): void {
    for (const link of this.links.filter(({ bonded }) => !bonded)) this.drop(link);
  }

  get characteristics(): Characteristic[] {
    return this.services.flatMap(({ characteristics }) => characteristics);
  }

  accept(client: Client): Link | undefined {
    if (!this.#advertising || !this.#published) return undefined;
    let handle = 0;
    while (this.links.some((other) => other.handle === handle)) handle++;
    const link: Link = {
      client,
      handle,
      subscriptions: new Set(),
      open: true,
      bonded: false,
      buffersUsed: 0,
      indicating: false,
    };
    this.links.push(link);
    this.#boot.run(() => this.#tell());
    return link;
  }

  drop(link: Link): void {
    if (!link.open) return;
    link.open = link.bonded = false;
    this.links.splice(this.links.indexOf(link), 1);
    link.client.onClose();
    this.#boot.timers.set(() => this.#tell(), 0, 0);
  }

  dropAll(): void {
    for (const link of [...this.links]) this.drop(link);
  }

  /** Encrypts with the key that both hold, or else pairs. Returns whether the link is now bonded. */
  secure(link: Link, clientHasKey: boolean): boolean {
    const { bonds } = this.#radio;
    if (!clientHasKey || !bonds.has(link.client.address)) {
      if (!this.bonding) {
        this.drop(link);
        return false;
      }
      bonds.add(link.client.address);
    }
    link.bonded = true;
    this.#boot.run(() => this.#tell());
    return true;
  }

  /** One piece, or an ATT error. Like NimBLE, it asks for the whole value each time. */
  read(
    link: Link,
    { tag, properties = CAN.read }: { tag: number; properties?: number },
    offset = 0,
  ): Uint8Array | number {
    const { mtu } = link.client;
    const request = { connection: link.handle, mtu, mayContinue: offset > 0 };
    let result = ATT.unlikely as Uint8Array | number;
    if (!(properties & CAN.read)) return ATT.readNotPermitted;
    if (link.open) this.#boot.run(() => (result = this.#listener.onRead(tag, link.bonded, request)));
    if (typeof result === "number") return result;
    const value = result.slice(0, MAX_ATTRIBUTE_BYTES);
    return offset > value.length ? ATT.invalidOffset : value.slice(offset, offset + mtu - 1);
  }

  write(link: Link, { tag, properties }: Characteristic, bytes: Uint8Array): number {
    let result: number = ATT.unlikely;
    if (!(properties & (CAN.write | CAN.writeNoResponse))) return ATT.writeNotPermitted;
    if (bytes.length > MAX_ATTRIBUTE_BYTES) return ATT.length;
    if (link.open) this.#boot.run(() => (result = this.#listener.onWrite(tag, bytes.slice(), link.bonded)));
    return result;
  }

  subscribe(link: Link, { tag, properties }: Characteristic): number {
    if (!(properties & (CAN.notify | CAN.indicate))) return ATT.writeNotPermitted;
    link.subscriptions.add(tag);
    return 0;
  }

  /** It stops while all connections are taken, and while its own radio is making one. */
  get #advertising(): boolean {
    return this.packets !== undefined && this.#radio.freeConnections > 0 && !this.#radio.connecting;
  }

  #tell(): void {
    this.#listener.onPeers(this.links.length, this.links.filter(({ bonded }) => bonded).length);
  }

  #checkAddition(uuid: string, tag = 0): void {
    if (this.#published) throw new Error("the table is published");
    if (![4, 8, 36].includes(uuid.length) || /[^\da-f-]/.test(uuid)) throw new Error(`bad uuid ${uuid}`);
    if (tag !== (tag & 0xffff)) throw new Error("a tag has 16 bits");
  }
}
