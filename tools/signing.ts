/** Signs images in the format that modules/core/update/signature.ts describes. */
import { createHash, createPrivateKey, createPublicKey, sign, type KeyObject } from "node:crypto";
import { messageOf, Refusal } from "../modules/core/data/errors.js";
import { ImageCheck } from "../modules/core/update/image-check.js";
import { versionTextOf } from "../modules/core/update/image-head.js";
import {
  checksumShare,
  HASH_BYTES,
  MARK,
  MARK_AT,
  SIGNATURE_AT,
  SIGNED_HEAD_BYTES,
} from "../modules/core/update/signature.js";
import type { Chip, Digest } from "../modules/platform/platform.js";
import { readUserFile } from "./user-files.js";
import { decodeUserText } from "./user-text.js";

const MAKE_ONE = "Make one with: openssl ecparam -name prime256v1 -genkey -noout -out wattlet-key.pem";

/** A password manager or a secret's box may have indented its lines, joined them, or spelled their ends as \n. */
function tidyPem(text: string): string {
  return text
    .replace(/\\[rn]/g, "\n")
    .replace(
      /(-----BEGIN [A-Z ]+-----)([^-]+)(-----END [A-Z ]+-----)/g,
      (_, begin: string, body: string, end: string) => `\n${begin}\n${body.replace(/\s/g, "")}\n${end}\n`,
    );
}

export function readSigningKey(path: string): KeyObject {
  const pem = tidyPem(decodeUserText(readUserFile(path)));
  const refusal = (why: string): Refusal => new Refusal(`${path} ${why}. ${MAKE_ONE}`);
  if (pem.includes("ENCRYPTED"))
    throw new Refusal(`${path} has a passphrase. Give a copy without: openssl pkey -in ${path} -out COPY`);
  let key: KeyObject;
  try {
    key = createPrivateKey(pem);
  } catch {
    if (pem.includes("PUBLIC KEY")) throw refusal("is a public key, and signing takes the private one");
    throw refusal(
      pem.includes("OPENSSH") ? "is in OpenSSH's format, not PEM" : "is not a private key in PEM",
    );
  }
  const kind = key.asymmetricKeyDetails?.namedCurve ?? key.asymmetricKeyType;
  if (kind !== "prime256v1") throw refusal(`is a key for ${kind}, and devices check only P-256`);
  return key;
}

/** As `update.key` keeps it. The way through JWK makes a compressed point whole. */
export function publicKeyText(key: KeyObject): string {
  const whole = createPublicKey({ key: createPublicKey(key).export({ format: "jwk" }), format: "jwk" });
  return whole.export({ type: "spki", format: "der" }).toString("base64");
}

function sha256(bytes: Uint8Array): Buffer {
  return createHash("sha256").update(bytes).digest();
}

export function sha256Digest(): Digest {
  const hash = createHash("sha256");
  return { write: (bytes) => void hash.update(bytes), close: () => Uint8Array.from(hash.digest()).buffer };
}

/** Signing mends the hash, and so would pass a damaged file off as whole. */
export function checkSignable(image: Buffer, chip: Chip, name: string): void {
  try {
    const check = new ImageCheck(chip, image.length, { digest: sha256Digest });
    check.write(image);
    check.finish();
  } catch (error) {
    throw new Refusal(messageOf(error).replace("image", name));
  }
  if (
    image.length <= SIGNED_HEAD_BYTES + HASH_BYTES ||
    !/^Wattlet (.* )?\d+\.\d+\.\d+$/.test(versionTextOf(image))
  )
    throw new Refusal(`${name}: not Wattlet firmware`);
  if (image[MARK_AT] !== MARK && image.subarray(MARK_AT, SIGNED_HEAD_BYTES).some(Boolean))
    throw new Refusal(`${name}: its ESP-IDF uses the bytes where the signature would go`);
}

/** 0 for an image that is not signed. */
export function signedAt(image: Buffer): number {
  const digits = image.toString("hex", MARK_AT + 1, SIGNATURE_AT);
  return Date.parse(digits.replace(/(....)(..)(..)(..)(..)(..)/, "$1-$2-$3T$4:$5:$6Z")) || 0;
}

export interface Signed {
  readonly image: Buffer;
  readonly listing: Buffer;
}

/** An earlier signature is replaced. */
export function signImage(original: Buffer, key: KeyObject, epochMs: number): Signed {
  const image = Buffer.from(original);
  const hashAt = image.length - HASH_BYTES;
  const addToChecksum = (share: number): void => void (image[hashAt - 1]! ^= share);
  const fieldShare = (): number =>
    image.subarray(MARK_AT, SIGNED_HEAD_BYTES).reduce((sum, byte) => sum ^ byte);
  addToChecksum(fieldShare());
  image.fill(0, MARK_AT, SIGNED_HEAD_BYTES)[MARK_AT] = MARK;
  image.write(new Date(epochMs).toISOString().replace(/\D/g, "").slice(0, 14), MARK_AT + 1, "hex");
  addToChecksum(fieldShare());
  const bodyHash = sha256(image.subarray(SIGNED_HEAD_BYTES, hashAt));
  const message = Buffer.concat([image.subarray(0, SIGNATURE_AT), bodyHash]);
  image.set(sign("sha256", message, { key, dsaEncoding: "ieee-p1363" }), SIGNATURE_AT);
  addToChecksum(checksumShare(image));
  image.set(sha256(image.subarray(0, hashAt)), hashAt);
  const length = Buffer.alloc(4);
  length.writeUInt32LE(image.length);
  return { image, listing: Buffer.concat([image.subarray(0, SIGNED_HEAD_BYTES), bodyHash, length]) };
}
