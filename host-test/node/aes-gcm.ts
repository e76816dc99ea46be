import { createCipheriv, createDecipheriv } from "node:crypto";
import type { Sealed } from "../../modules/platform/platform.js";

export function openAesGcm({ key, iv, additional, ciphertext, tag }: Sealed): Uint8Array | undefined {
  // GCM is a stream cipher, so encrypting again decrypts.
  if (tag.length === 0) return Uint8Array.from(createCipheriv("aes-128-gcm", key, iv).update(ciphertext));
  const decipher = createDecipheriv("aes-128-gcm", key, iv, { authTagLength: tag.length });
  const plaintext = decipher.setAuthTag(tag).setAAD(additional).update(ciphertext);
  try {
    decipher.final();
    return Uint8Array.from(plaintext);
  } catch {
    return undefined;
  }
}
