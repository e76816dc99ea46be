import { Refusal } from "./data/errors.js";
import { LEFT_OUT } from "./left-out.js";

/** What an image can be built without. */
export type Part = "ble" | "tls" | "esphome" | "utility-meters" | "tuya" | "fans" | "automation";

export function missingPart(part: Part): Refusal {
  return new Refusal(`this image was built without ${part}`);
}

export function requirePart(part: Part): void {
  if (LEFT_OUT.includes(part)) throw missingPart(part);
}
