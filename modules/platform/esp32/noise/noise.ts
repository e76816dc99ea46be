/** The bindings of wattlet-noise.c. Results are allocated here, since allocating in C would move the inputs. */
import type { NoiseSuite } from "../../noise.js";

const KEY_BYTES = 32;
const TAG_BYTES = 16;

function x25519Into(this: unknown, secret: Uint8Array, point: Uint8Array, into: Uint8Array): void {
  return native("wattlet_noise_x25519").call(this, secret, point, into);
}

function hmacInto(this: unknown, key: Uint8Array, data: Uint8Array, into: Uint8Array): void {
  return native("wattlet_noise_hmac").call(this, key, data, into);
}

function sealInto(
  this: unknown,
  key: Uint8Array,
  nonce: Uint8Array,
  associated: Uint8Array,
  plain: Uint8Array,
  into: Uint8Array,
): void {
  return native("wattlet_noise_seal").call(this, key, nonce, associated, plain, into);
}

function openInto(
  this: unknown,
  key: Uint8Array,
  nonce: Uint8Array,
  associated: Uint8Array,
  sealed: Uint8Array,
  into: Uint8Array,
): boolean {
  return native<boolean>("wattlet_noise_open").call(this, key, nonce, associated, sealed, into);
}

export const nativeNoise = Object.freeze<NoiseSuite>({
  x25519(secret, point) {
    const shared = new Uint8Array(KEY_BYTES);
    x25519Into(secret, point, shared);
    return shared;
  },
  hmac(key, data) {
    const mac = new Uint8Array(KEY_BYTES);
    hmacInto(key, data, mac);
    return mac;
  },
  seal(key, nonce, associated, plain) {
    const sealed = new Uint8Array(plain.length + TAG_BYTES);
    sealInto(key, nonce, associated, plain, sealed);
    return sealed;
  },
  open(key, nonce, associated, sealed) {
    if (sealed.length < TAG_BYTES) return undefined;
    const plain = new Uint8Array(sealed.length - TAG_BYTES);
    return openInto(key, nonce, associated, sealed, plain) ? plain : undefined;
  },
});
