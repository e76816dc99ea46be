/** The responder's side of Noise NNpsk0 (revision 34 of the specification). The platform does all arithmetic. */
import { concat } from "../../core/data/bytes.js";
import { Refusal } from "../../core/data/errors.js";
import { encodeText } from "../../core/data/text.js";
import type { NoiseSuite } from "../../platform/noise.js";
import type { Crypto } from "../../platform/platform.js";

export const NOISE_PROTOCOL = "Noise_NNpsk0_25519_ChaChaPoly_SHA256";
const PROLOGUE = "NoiseAPIInit";
const KEY_BYTES = 32;
const BASE_POINT = 9;

function nonceOf(count: number): Uint8Array {
  const nonce = new DataView(new ArrayBuffer(12));
  nonce.setUint32(4, count, true);
  nonce.setUint32(8, count / 2 ** 32, true);
  return new Uint8Array(nonce.buffer);
}

/** Both directions of a connection, after the handshake. */
export class Cipher {
  readonly #suite: NoiseSuite;
  /** The client's key, then ours. */
  readonly #keys: ArrayBufferLike;
  #received = 0;
  #sent = 0;

  constructor(suite: NoiseSuite, keys: Uint8Array) {
    this.#suite = suite;
    this.#keys = keys.buffer;
  }

  seal(plain: Uint8Array): Uint8Array {
    const key = new Uint8Array(this.#keys, KEY_BYTES, KEY_BYTES);
    return this.#suite.seal(key, nonceOf(this.#sent++), new Uint8Array(0), plain);
  }

  open(sealed: Uint8Array): Uint8Array {
    const key = new Uint8Array(this.#keys, 0, KEY_BYTES);
    const plain = this.#suite.open(key, nonceOf(this.#received++), new Uint8Array(0), sealed);
    if (!plain) throw new Refusal("A frame cannot be decrypted");
    return plain;
  }
}

/** The specification's SymmetricState. It lives for one call. */
class Transcript {
  hash: Uint8Array = new Uint8Array(0);
  readonly #crypto: Crypto;
  #chainingKey: Uint8Array;

  constructor(crypto: Crypto) {
    this.#crypto = crypto;
    this.mixHash(encodeText(NOISE_PROTOCOL));
    this.#chainingKey = this.hash;
  }

  mixHash(data: Uint8Array): void {
    const digest = this.#crypto.digest("SHA256");
    digest.write(concat(this.hash, data));
    this.hash = new Uint8Array(digest.close());
  }

  /** HKDF. The first output becomes the chaining key, and the second is returned. */
  mixKey(material: Uint8Array): Uint8Array {
    const { hmac } = this.#crypto.noise;
    const secret = hmac(this.#chainingKey, material);
    this.#chainingKey = hmac(secret, Uint8Array.of(1));
    return hmac(secret, concat(this.#chainingKey, Uint8Array.of(2)));
  }

  /** With a pre-shared key, an ephemeral key goes into both the hash and the key. */
  mixEphemeral(publicKey: Uint8Array): Uint8Array {
    this.mixHash(publicKey);
    return this.mixKey(publicKey);
  }

  split(): Uint8Array {
    const second = this.mixKey(new Uint8Array(0));
    return concat(this.#chainingKey, second);
  }
}

/** Answers `psk, e` with `e, ee`. A client without the key is refused before any work on the curve. */
export function respond(
  crypto: Crypto,
  psk: Uint8Array,
  message: Uint8Array,
): { reply: Uint8Array; cipher: Cipher } {
  const { noise } = crypto;
  const transcript = new Transcript(crypto);
  // The prologue ends with the client's first frame, which is empty, and its length.
  transcript.mixHash(concat(encodeText(PROLOGUE), new Uint8Array(2)));
  // MixKeyAndHash, less the third output, which the next step would replace.
  transcript.mixHash(transcript.mixKey(psk));
  const theirs = message.subarray(0, KEY_BYTES);
  const proof = message.subarray(KEY_BYTES);
  const theirKey = transcript.mixEphemeral(theirs);
  // Clients know a wrong key by these very words.
  if (!noise.open(theirKey, nonceOf(0), transcript.hash, proof)) throw new Refusal("Handshake MAC failure");
  transcript.mixHash(proof);

  const secret = crypto.random(KEY_BYTES);
  const base = new Uint8Array(KEY_BYTES);
  base[0] = BASE_POINT;
  const ours = noise.x25519(secret, base);
  transcript.mixEphemeral(ours);
  const ourKey = transcript.mixKey(noise.x25519(secret, theirs));
  const reply = concat(ours, noise.seal(ourKey, nonceOf(0), transcript.hash, new Uint8Array(0)));
  return { reply, cipher: new Cipher(noise, transcript.split()) };
}
