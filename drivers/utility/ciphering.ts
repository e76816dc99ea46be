/** DLMS general-glo-ciphering: DB 08, system title, BER length, security byte, counter, ciphertext, tag. */
import type { Crypto } from "../../modules/platform/platform.js";

export const CIPHERED = 0xdb;
export const TITLE_BYTES = 8;
export const LONGEST_HEAD = 14;
const LENGTH_AT = 10;
const AUTHENTICATED_AND_ENCRYPTED = 0x30;
const ENCRYPTED = 0x20;
const COUNTER_BYTES = 4;
const TAG_BYTES = 12;

export interface Keys {
  readonly crypto: Pick<Crypto, "openAesGcm">;
  readonly key: Uint8Array | undefined;
  readonly authKey: Uint8Array;
}

export interface Envelope {
  readonly securityAt: number;
  /** 0 if it is only encrypted. */
  readonly tagBytes: number;
  readonly end: number;
}

/** Undefined if the bytes do not start as a ciphered message does. */
export function envelopeOf(bytes: Uint8Array): Envelope | undefined {
  const first = bytes[LENGTH_AT]!;
  const securityAt = LENGTH_AT + 1 + (first > 0x80 ? first - 0x80 : 0);
  const security = bytes[securityAt];
  if (bytes[1] !== TITLE_BYTES || first > 0x82) return undefined;
  if (security !== AUTHENTICATED_AND_ENCRYPTED && security !== ENCRYPTED) return undefined;
  const tagBytes = security === ENCRYPTED ? 0 : TAG_BYTES;
  const length = (first === 0x82 ? bytes[LENGTH_AT + 1]! << 8 : 0) + bytes[securityAt - 1]!;
  return length > 1 + COUNTER_BYTES + tagBytes
    ? { securityAt, tagBytes, end: securityAt + length }
    : undefined;
}

export function decipher(
  bytes: Uint8Array,
  { securityAt, tagBytes, end }: Envelope,
  { crypto, key, authKey }: Keys,
): Uint8Array | "no key" | "wrong key" {
  if (!key) return "no key";
  const sealedAt = securityAt + 1 + COUNTER_BYTES;
  const opened = crypto.openAesGcm({
    key,
    iv: Uint8Array.of(...bytes.subarray(2, LENGTH_AT), ...bytes.subarray(securityAt + 1, sealedAt)),
    additional: Uint8Array.of(bytes[securityAt]!, ...authKey),
    ciphertext: bytes.subarray(sealedAt, end - tagBytes),
    tag: bytes.subarray(end - tagBytes, end),
  });
  return opened ?? "wrong key";
}
