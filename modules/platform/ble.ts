/**
 * The Bluetooth LE radio. It holds the attribute table outside the XS heap, and names each attribute by the tag
 * that it was given. UUIDs are lower-case, of 4, 8 or 36 characters. A listener must not throw.
 */
import type { ProxyListener, ProxyRadio } from "./ble-proxy.js";

export const BLE_MAX_CONNECTIONS = 3;
export const ADVERTISEMENT_BYTES = 31;

/** The first five are GATT's own bits. A `bonded` value is notified only to bonded peers. */
export const PROPERTY = Object.freeze({
  broadcast: 1,
  read: 2,
  writeNoResponse: 4,
  write: 8,
  notify: 16,
  indicate: 32,
  bonded: 256,
});

export const ATT_ERROR = Object.freeze({
  /** Makes a phone try to pair. */
  authentication: 0x05,
  length: 0x0d,
  unlikely: 0x0e,
  value: 0x13,
  refused: 0x80,
});

/** A part's own service, with one characteristic. The server lets only bonded peers read and write it. */
export interface BondedService {
  readonly service: string;
  readonly characteristic: string;
  /** The server sets it. False if a subscriber could not be served just now. */
  notify?: (bytes: Uint8Array) => boolean;
  read(): Uint8Array;
  /** May throw a Refusal. The status 411 stands for ATT's "invalid length". */
  write(bytes: Uint8Array): void;
}

/** One request of a read. A value that does not fit is asked for again for each piece, and the radio cuts it. */
export interface ReadRequest {
  readonly connection: number;
  readonly mtu: number;
  /** False for a plain read, which begins a value. True for a later piece, but also for a read by UUID. */
  readonly mayContinue: boolean;
}

/** `bonded` says that the link is encrypted with a stored key. */
export interface PeripheralListener {
  /** Comes again if the stack has reset itself. */
  onReady(): void;
  onPeers(connected: number, bonded: number): void;
  /** The value, or an ATT error. */
  onRead(tag: number, bonded: boolean, request: ReadRequest): Uint8Array | number;
  /** 0, or an ATT error. */
  onWrite(tag: number, bytes: Uint8Array, bonded: boolean): number;
}

export interface Peripheral {
  /** Empties the table and stops advertising. Returns false, and does nothing, while a peer or the proxy is connected. */
  clear(): boolean;
  addService(uuid: string): void;
  addCharacteristic(uuid: string, tag: number, properties: number): void;
  /** Descriptors are read-only. The radio adds the one for subscriptions. */
  addDescriptor(uuid: string, tag: number): void;
  publish(name: string): void;
  /** Advertises from now on, while there is room for a connection and the proxy is not making one. */
  advertise(data: Uint8Array, scanResponse: Uint8Array): void;
  /** Until the next `advertise`. Those who are connected stay. */
  stopAdvertising(): void;
  /** To each subscriber, cut to its MTU. False if one could not be served just now. */
  notify(tag: number, bytes: Uint8Array): boolean;
  /** A peer that pairs while this is off gets no bond, and is disconnected. */
  allowBonding(allowed: boolean): void;
  dropUnbonded(): void;
}

/** What the user must do with a six-digit code. */
export type PasskeyAction = "enter" | "show" | "compare";

export interface CentralListener {
  onReady(): void;
  /** Ends `connect`, with -1 for a failure. */
  onConnect(connection: number): void;
  onDisconnect(connection: number): void;
  /** Ends a request. `status` is 0, an ATT error, or more than 255 for the stack's own. */
  onResult(connection: number, status: number, bytes: Uint8Array): void;
  onNotification(connection: number, handle: number, bytes: Uint8Array): void;
  onPasskey(connection: number, action: PasskeyAction, code: number): void;
  /** `address` is 12 hex digits. */
  onServiceData(address: string, bytes: Uint8Array): void;
}

/** One request at a time on a connection. A call that cannot begin throws. */
export interface Central {
  /** Listens for this service's data, except while connecting. Packets are dropped when three are waiting. */
  scan(uuid16: number): void;
  /** Returns false, and does nothing, while another attempt is under way, which may be the proxy's. */
  connect(address: string, random: boolean, timeoutMs: number): boolean;
  disconnect(connection: number): void;
  /** Encrypts with the stored key, or bonds. With `passkey`, pairing must be authenticated. */
  secure(connection: number, passkey: boolean): void;
  /** The code for "enter"; 1 or 0 for "compare". */
  answer(connection: number, action: PasskeyAction, value: number): void;
  /** Gives three little-endian words: the value's handle, its subscription's handle or 0, and the properties. */
  discover(connection: number, service: string, characteristic: string): void;
  /** Gives at most the MTU less one byte. */
  read(connection: number, handle: number): void;
  /** Without `response` there is no result, and at most 20 bytes are sure to fit. */
  write(connection: number, handle: number, bytes: Uint8Array, response: boolean): void;
  forget(address: string, random: boolean): void;
}

/** One role can be started, once in a boot. */
export interface Ble {
  startPeripheral(listener: PeripheralListener): Peripheral;
  startCentral(listener: CentralListener): Central;
  /** Once in a boot, after a role has been started. */
  startProxy(listener: ProxyListener): ProxyRadio;
  /** In place of a role: gives the heap the RAM that is set aside for Bluetooth. */
  release(): void;
  /** Once a role is ready. */
  countBonds(): number;
  /** Also ends all connections. It works with no role started. */
  forgetBonds(): void;
}
