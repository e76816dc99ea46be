import { Refusal } from "../../../../modules/core/data/errors.js";
import {
  ATT,
  DEFAULT_MTU,
  type Characteristic,
  type Client,
  type Link,
  type VirtualPeripheral,
} from "../../bluetooth/peripheral.js";
import type { VirtualRadio } from "../../bluetooth/radio.js";

const NEEDS_PAIRING = 5;
const REASONS: Readonly<Record<number, string>> = {
  [ATT.readNotPermitted]: "read not permitted",
  [ATT.writeNotPermitted]: "write not permitted",
  [NEEDS_PAIRING]: "insufficient authentication",
  [ATT.invalidOffset]: "invalid offset",
  [ATT.length]: "invalid length",
  0x13: "value not allowed",
  0x80: "refused",
};

class AttError extends Refusal {
  readonly code: number;

  constructor(uuid: string, code: number) {
    super(`${uuid}: ${REASONS[code] ?? "failed"} (ATT error ${code})`, code === NEEDS_PAIRING ? 403 : 400);
    this.code = code;
  }
}

/** A phone beside a device. Its calls take no time. */
export class Phone implements Client {
  readonly address: string;
  readonly mtu: number;
  /** It holds a key for the device, which may since have lost its own. */
  hasKey = false;
  readonly #radio: VirtualRadio;
  readonly #subscribers = new Map<Characteristic, (bytes: Uint8Array) => void>();
  #link: Link | undefined;

  constructor(radio: VirtualRadio, address: string, mtu = DEFAULT_MTU) {
    this.#radio = radio;
    this.address = address;
    this.mtu = mtu;
  }

  get server(): VirtualPeripheral {
    const { peripheral, inRange } = this.#radio;
    if (!peripheral || !inRange) throw new Refusal("ble: the device is not a Bluetooth server now", 409);
    return peripheral;
  }

  connect(): this {
    this.#link ??= this.server.accept(this);
    if (!this.#link) throw new Refusal("ble: the device takes no connection now", 409);
    return this;
  }

  /** Returns whether the link is bonded. */
  pair(): boolean {
    const bonded = this.server.secure(this.connect().#link!, this.hasKey);
    this.hasKey ||= bonded;
    return bonded;
  }

  disconnect(): void {
    if (this.#link) this.#radio.peripheral?.drop(this.#link);
  }

  find(uuid: string): Characteristic {
    const found = this.server.characteristics.find((each) => each.uuid === uuid);
    if (!found) throw new Refusal(`uuid: there is no characteristic ${uuid}`, 404);
    return found;
  }

  read(uuid: string, betweenPieces?: () => void): Uint8Array {
    return this.readAttribute(this.find(uuid), betweenPieces);
  }

  /** It asks for more for as long as a piece is full. */
  readAttribute(attribute: { uuid: string; tag: number }, betweenPieces?: () => void): Uint8Array {
    const link = this.connect().#link!;
    const value: number[] = [];
    for (;;) {
      const piece = this.server.read(link, attribute, value.length);
      if (typeof piece === "number") throw new AttError(attribute.uuid, piece);
      value.push(...piece);
      if (piece.length < this.mtu - 1) return Uint8Array.from(value);
      betweenPieces?.();
    }
  }

  write(uuid: string, bytes: Uint8Array): void {
    const code = this.server.write(this.connect().#link!, this.find(uuid), bytes);
    if (code) throw new AttError(uuid, code);
  }

  subscribe(uuid: string, subscriber: (bytes: Uint8Array) => void): void {
    const characteristic = this.find(uuid);
    const code = this.server.subscribe(this.connect().#link!, characteristic);
    if (code) throw new AttError(uuid, code);
    this.#subscribers.set(characteristic, subscriber);
  }

  onNotification(characteristic: Characteristic, bytes: Uint8Array): void {
    this.#subscribers.get(characteristic)?.(bytes);
  }

  onClose(): void {
    this.#link = undefined;
    this.#subscribers.clear();
  }
}
