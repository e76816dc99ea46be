import { createCipheriv, createHash, generateKeyPairSync, sign } from "node:crypto";
import { join } from "node:path";
import { bundle, testScenarios } from "../../native/run.js";
import { aesEcb } from "../../node/aes-ecb.js";
import { nodeNoise } from "../../node/noise.js";
import { ROOT } from "../support/common.js";
import { MBEDTLS_PROGRAM } from "../support/mbedtls.js";

function gcm(key, iv, additional, plain) {
  const cipher = createCipheriv("aes-128-gcm", key, iv).setAAD(additional);
  return Buffer.concat([cipher.update(plain), cipher.final(), cipher.getAuthTag()]);
}

/** A new key's point, and its signature. */
function signed(message) {
  const { privateKey: key, publicKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const point = publicKey.export({ type: "spki", format: "der" }).subarray(-65);
  return Buffer.concat([point, sign("sha256", message, { key, dsaEncoding: "ieee-p1363" })]);
}

function reference({ name, parts }) {
  const compute =
    { ecb: (key, plain) => aesEcb(key, plain, true), gcm, sign: signed, ...nodeNoise }[name] ??
    ((data) => createHash(name).update(data).digest());
  return [...compute(...parts.map((part) => Uint8Array.from(part)))];
}

const guest = () => bundle(join(ROOT, "host-test/native/guest/crypto.ts"));
testScenarios("the chip's ciphers, on mbedTLS", MBEDTLS_PROGRAM, guest, reference);
