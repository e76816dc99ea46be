import assert from "node:assert/strict";
import { createCipheriv } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { closeTelegram } from "../../../../board/parts/utility-meters/dsmr.js";
import { SHARED } from "../../../support/common.js";

export const KEY = "000102030405060708090a0b0c0d0e0f";
export const PUBLIC_AUTH_KEY = "00112233445566778899aabbccddeeff";

/** The real meters' streams, with what independent decoders make of them. */
export function realStreams(protocol) {
  const folder = join(SHARED, "meters", protocol);
  return readdirSync(folder)
    .filter((file) => file.endsWith(".bin"))
    .map((file) => ({
      name: file,
      bytes: readFileSync(join(folder, file)),
      ...JSON.parse(readFileSync(join(folder, file.replace(/bin$/, "expected.json")), "utf8")),
    }));
}

export function assertSameValues(actual, expected, name) {
  const comparable = (values) =>
    Object.fromEntries(
      Object.entries(values).map(([code, reading]) => [
        code,
        reading.type ? reading : { ...reading, value: reading.value.replace(/\.0*$|(\.\d*?)0+$/, "$1") },
      ]),
    );
  assert.deepEqual({ name, ...comparable(actual) }, { name, ...comparable(expected) });
}

export function telegram(...lines) {
  return closeTelegram(`/TST5 test\r\n\r\n${lines.join("\r\n")}\r\n`);
}

export function encrypted(plaintext, key = KEY, authKey = PUBLIC_AUTH_KEY) {
  const [title, counter] = [Buffer.from("TSTtitle"), Buffer.of(0, 0, 1, 2)];
  const cipher = createCipheriv("aes-128-gcm", Buffer.from(key, "hex"), Buffer.concat([title, counter]));
  cipher.setAAD(Buffer.from(`30${authKey}`, "hex"));
  const sealed = Buffer.concat([
    cipher.update(plaintext),
    cipher.final(),
    cipher.getAuthTag().subarray(0, 12),
  ]);
  const length = sealed.length + 5;
  return Buffer.concat([
    Buffer.of(0xdb, 8),
    title,
    Buffer.of(0x82, length >> 8, length, 0x30),
    counter,
    sealed,
  ]);
}

export function* fragments(bytes, random, longest) {
  for (let at = 0; at < bytes.length;) yield bytes.subarray(at, (at += 1 + Math.floor(random() * longest)));
}
