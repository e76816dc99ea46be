import keyValue from "embedded:storage/key-value";
import type { KeyValueStore } from "../../platform.js";

function freeBytes(this: unknown): number | undefined {
  return native<number | undefined>("wattlet_store_free").call(this);
}

function lengthOf(this: unknown, key: string): number | undefined {
  return native<number | undefined>("wattlet_store_length_of").call(this, key);
}

export function openStore(): KeyValueStore {
  return Object.assign(keyValue.open({ path: "wattlet" }), { freeBytes, lengthOf });
}
