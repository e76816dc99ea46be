import { BLE_MAX_CONNECTIONS, type ReadRequest } from "../../platform/ble.js";

interface LongRead {
  readonly connection: number;
  readonly tag: number;
  readonly bonded: boolean;
  readonly value: Uint8Array;
  /** A piece that is full is followed by another, even an empty one. So the read has ended when this is below 0. */
  readonly left: number;
}

/** Keeps a value as it was at the first piece of a read until the last, so that a phone never joins two. */
export class LongReads {
  /** One for each connection, the latest first. */
  #reads: LongRead[] = [];

  serve(tag: number, bonded: boolean, request: ReadRequest, read: () => Uint8Array): Uint8Array {
    const { connection, mtu, mayContinue } = request;
    const last = this.#reads.find((each) => each.connection === connection);
    const kept = mayContinue && last?.tag === tag && last.bonded === bonded ? last : undefined;
    const value = kept?.value ?? read();
    // A read by UUID has three bytes less room.
    const left = (kept?.left ?? value.length) - (mtu - (mayContinue && !kept ? 4 : 1));
    const others = this.#reads.filter((each) => each !== last);
    if (left >= 0) others.unshift({ connection, tag, bonded, value, left });
    this.#reads = others.slice(0, BLE_MAX_CONNECTIONS);
    return value;
  }
}
