import { decodeText, encodeText } from "../../../modules/core/data/text.js";
import type { KeyValueStore } from "../../../modules/platform/platform.js";

const KEY = "nimble_bond";
/** As in sdkconfig.defaults. */
const MAX_BONDS = 4;

/** The addresses that a radio shares a key with. The oldest makes room for a new one. */
export class Bonds {
  readonly #store: KeyValueStore | undefined;
  #addresses: string[];

  constructor(store?: KeyValueStore) {
    const saved = store?.read(KEY);
    this.#store = store;
    this.#addresses = saved ? (JSON.parse(decodeText(saved)) as string[]) : [];
  }

  get count(): number {
    return this.#addresses.length;
  }

  has(address: string): boolean {
    return this.#addresses.includes(address);
  }

  add(address: string): void {
    if (!this.has(address)) this.#keep([...this.#addresses, address].slice(-MAX_BONDS));
  }

  /** Without an address, all of them. */
  remove(address?: string): void {
    if (this.count > 0)
      this.#keep(this.#addresses.filter((each) => address !== undefined && each !== address));
  }

  #keep(addresses: string[]): void {
    this.#addresses = addresses;
    this.#store?.write(KEY, encodeText(JSON.stringify(addresses)));
  }
}
