/** UUIDs are public: add to them, never change them. */
import { fromHex } from "../../core/data/bytes.js";
import { crc32 } from "../../core/data/crc32.js";
import { encodeText } from "../../core/data/text.js";

const BASE = "-7761-4774-9c65-74b1e5a7c0de";

export const ENTITY_SERVICE = `00000001${BASE}`;
export const LAST_ERROR = `00000002${BASE}`;
/** A descriptor that holds what GET /entities says of the entity. */
export const ENTITY_DESCRIPTION = `00000003${BASE}`;
export const USER_DESCRIPTION = "2901";
export const PRESENTATION_FORMAT = "2904";

/** It depends on the id alone, so it is the same on every board and in every release. */
export function entityUuid(id: string): string {
  const bytes = encodeText(id);
  return (crc32(bytes, 0, bytes.length) >>> 0).toString(16).padStart(8, "0") + BASE;
}

/** 0 is the service. */
export function improvUuid(index: number): string {
  return `00467768-6228-2272-4663-27747826800${index}`;
}

/** In the order that they have on the air. */
export function uuidBytes(uuid: string): Uint8Array {
  return fromHex(uuid.replaceAll("-", "")).reverse();
}
