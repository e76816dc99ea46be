import { createCipheriv } from "node:crypto";

/** Those of the example in BTHome's specification. */
export const BTHOME_KEY = "231d39c1d7cc1ab1aee224cd096db932";
export const BTHOME_ADDRESS = "5448e68f80a5";

const bytes = (hex) => Buffer.from(hex, "hex");

/** The service data, in hex. */
export function sealedObjects(plain, count, key = BTHOME_KEY) {
  const counter = Buffer.alloc(4);
  counter.writeUInt32LE(count);
  const nonce = Buffer.concat([bytes(`${BTHOME_ADDRESS}d2fc41`), counter]);
  const cipher = createCipheriv("aes-128-ccm", bytes(key), nonce, { authTagLength: 4 });
  const parts = [bytes("41"), cipher.update(plain), cipher.final(), counter, cipher.getAuthTag()];
  return Buffer.concat(parts).toString("hex");
}

export const sealedReading = (celsius, count, key) => sealedObjects(Buffer.of(0x57, celsius), count, key);
export const bthomePacket = (hex) =>
  Uint8Array.of(2, 1, 6, 3 + hex.length / 2, 0x16, 0xd2, 0xfc, ...bytes(hex));
