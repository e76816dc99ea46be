/** The binding of wattlet-aes-gcm.c. */
import type { Sealed } from "../../platform.js";

function openInto(
  this: unknown,
  key: Uint8Array,
  iv: Uint8Array,
  additional: Uint8Array,
  ciphertext: Uint8Array,
  tag: Uint8Array,
  into: Uint8Array,
): boolean {
  return native<boolean>("wattlet_aes_gcm_open").call(this, key, iv, additional, ciphertext, tag, into);
}

export function openAesGcm({ key, iv, additional, ciphertext, tag }: Sealed): Uint8Array | undefined {
  const plain = new Uint8Array(ciphertext.length);
  return openInto(key, iv, additional, ciphertext, tag, plain) ? plain : undefined;
}
