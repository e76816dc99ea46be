/** The binding of wattlet-digest.c. */
import type { Digest, DigestName } from "../../platform.js";

class PsaDigest extends Native("wattlet_digest_destructor") implements Digest {
  constructor(name: DigestName) {
    super();
    native("wattlet_digest_open").call(this, name);
  }

  write(bytes: Uint8Array): void {
    return native("wattlet_digest_write").call(this, bytes);
  }

  close(): ArrayBuffer {
    return native<ArrayBuffer>("wattlet_digest_close").call(this);
  }
}

export function nativeDigest(name: DigestName): Digest {
  return new PsaDigest(name);
}
