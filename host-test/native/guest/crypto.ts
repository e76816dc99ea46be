/** The chip's digests, AES, ECDSA and Noise primitives, against what the test's node:crypto says. */
import { fromHex } from "../../../modules/core/data/bytes.js";
import { openAesCcm } from "../../../modules/platform/esp32/aes-ccm/aes-ccm.js";
import { aesEcb } from "../../../modules/platform/esp32/aes-ecb/aes-ecb.js";
import { openAesGcm } from "../../../modules/platform/esp32/aes-gcm/aes-gcm.js";
import { nativeDigest } from "../../../modules/platform/esp32/digest/digest.js";
import { nativeNoise } from "../../../modules/platform/esp32/noise/noise.js";
import { verifySignature } from "../../../modules/platform/esp32/signature/signature.js";
import type { DigestName } from "../../../modules/platform/platform.js";
import { equal, sameBytes, throws } from "./assert.js";
import { ask, collectGarbage, heap, play, stressCollector } from "./host.js";

const LENGTHS = [0, 1, 15, 16, 55, 56, 64, 65, 1500];

/** A view that starts inside its buffer, as the firmware's often do. */
const bytes = (length: number, seed: number): Uint8Array =>
  Uint8Array.from({ length: length + 3 }, (_, at) => at * 7 + seed).subarray(3);

const reference = (name: string, ...parts: Uint8Array[]): Uint8Array =>
  Uint8Array.from(ask<number[]>({ name, parts: parts.map((part) => [...part]) }));

const flipped = (original: Uint8Array): Uint8Array => original.map((byte, at) => (at === 0 ? ~byte : byte));

play({
  "digests are right, however the bytes are cut up"() {
    for (const name of ["MD5", "SHA1", "SHA256"] as const)
      for (const data of LENGTHS.map((length) => bytes(length, 1))) {
        const digest = nativeDigest(name);
        for (const part of [data.subarray(0, 0), data.subarray(0, 9), data.subarray(9)]) digest.write(part);
        sameBytes(digest.close(), reference(name, data));
      }
    equal(heap.used(), 0);
  },

  "a digest that is misused, dropped or short of memory leaves nothing behind"() {
    const closed = nativeDigest("MD5");
    closed.close();
    throws(() => closed.write(bytes(1, 1)), "closed");
    throws(() => closed.close(), "closed");
    throws(() => nativeDigest("SHA3" as DigestName), "unknown digest");
    heap.fail(1);
    throws(() => nativeDigest("SHA1"), "no memory");
    nativeDigest("SHA256").write(bytes(9, 1));
    collectGarbage();
    equal(heap.used(), 0);
  },

  "AES-CCM opens BTHome's example, and not if any part is changed"() {
    const key = fromHex("231d39c1d7cc1ab1aee224cd096db932");
    const nonce = fromHex("5448e68f80a5d2fc4100112233");
    const sealed = fromHex("a47266c95f7378237214");
    sameBytes(openAesCcm(key, nonce, sealed)!, fromHex("02ca0903bf13"));
    equal(openAesCcm(flipped(key), nonce, sealed), undefined);
    equal(openAesCcm(key, flipped(nonce), sealed), undefined);
    equal(openAesCcm(key, nonce, flipped(sealed)), undefined);
    equal(openAesCcm(key, nonce, sealed.subarray(7)), undefined);
  },

  "AES-ECB goes both ways, on whole blocks only"() {
    const key = bytes(16, 1);
    for (const plain of [16, 32, 1504].map((length) => bytes(length, 2))) {
      const sealed = aesEcb(key, plain, true);
      sameBytes(sealed, reference("ecb", key, plain));
      sameBytes(aesEcb(key, sealed, false), plain);
    }
    throws(() => aesEcb(key, bytes(17, 2), false), "PSA error");
  },

  "AES-GCM opens with a tag of 12 or 16 bytes, and not if any part is changed"() {
    const [key, iv, additional] = [bytes(16, 1), bytes(12, 2), bytes(17, 3)];
    for (const tagBytes of [12, 16])
      for (const length of LENGTHS.slice(1)) {
        const plain = bytes(length, 4);
        const whole = reference("gcm", key, iv, additional, plain);
        const tag = whole.subarray(length, length + tagBytes);
        const sealed = { key, iv, additional, ciphertext: whole.subarray(0, length), tag };
        sameBytes(openAesGcm(sealed)!, plain);
        for (const [name, part] of Object.entries(sealed))
          equal(openAesGcm({ ...sealed, [name]: flipped(part) }), undefined, `with another ${name}, it`);
      }
  },

  "AES-GCM decrypts with no tag"() {
    const [key, iv, additional] = [bytes(16, 1), bytes(12, 2), bytes(17, 3)];
    for (const length of LENGTHS.slice(1)) {
      const plain = bytes(length, 4);
      const ciphertext = reference("gcm", key, iv, additional, plain).subarray(0, length);
      sameBytes(openAesGcm({ key, iv, additional, ciphertext, tag: ciphertext.subarray(length) })!, plain);
    }
  },

  "AES-GCM keeps no key when it fails"() {
    const part = bytes(12, 1);
    const sealed = { key: bytes(16, 1), iv: part, additional: part, ciphertext: part, tag: part };
    // More often than PSA has places for keys.
    for (let round = 0; round < 40; round++) {
      heap.fail(1);
      throws(() => openAesGcm(sealed), "no memory");
    }
    throws(() => openAesGcm({ ...sealed, key: part }), "PSA error");
    equal(openAesGcm(sealed), undefined);
  },

  "Noise's primitives are right"() {
    const [key, nonce, associated] = [bytes(32, 1), bytes(12, 2), bytes(32, 3)];
    const base = new Uint8Array(32).fill(9, 0, 1);
    const point = reference("x25519", bytes(32, 4), base);
    sameBytes(nativeNoise.x25519(bytes(32, 4), base), point);
    sameBytes(nativeNoise.x25519(key, point), reference("x25519", key, point));
    throws(() => nativeNoise.x25519(key, new Uint8Array(32)), "PSA error");
    for (const plain of LENGTHS.map((length) => bytes(length, 5))) {
      sameBytes(nativeNoise.hmac(key, plain), reference("hmac", key, plain));
      const sealed = nativeNoise.seal(key, nonce, associated, plain);
      sameBytes(sealed, reference("seal", key, nonce, associated, plain));
      sameBytes(nativeNoise.open(key, nonce, associated, sealed)!, plain);
      equal(nativeNoise.open(key, nonce, associated, flipped(sealed)), undefined);
    }
  },

  "a signature holds only for its key and message, and a point off the curve throws"() {
    const message = bytes(256, 1);
    const signed = reference("sign", message);
    const [key, signature] = [signed.subarray(0, 65), signed.subarray(65)];
    // More often than PSA has places for keys.
    for (let round = 0; round < 40; round++) equal(verifySignature(key, message, new Uint8Array(64)), false);
    equal(verifySignature(key, message, signature), true);
    equal(verifySignature(key, flipped(message), signature), false);
    equal(verifySignature(key, message, flipped(signature)), false);
    equal(verifySignature(reference("sign", message).subarray(0, 65), message, signature), false);
    throws(() => verifySignature(bytes(65, 1).fill(4, 0, 1), message, signature), "PSA error");
  },

  "no result depends on the XS heap standing still"() {
    const [key, nonce] = [bytes(32, 1), bytes(12, 2)];
    const expected = reference("SHA256", key);
    stressCollector(true);
    const digest = nativeDigest("SHA256");
    digest.write(nativeNoise.open(key, nonce, key, nativeNoise.seal(key, nonce, key, key))!);
    sameBytes(digest.close(), expected);
  },
});
