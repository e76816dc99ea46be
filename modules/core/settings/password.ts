/** The device's password, which is stored as the two hashes that HTTP Digest needs. */
import type { Crypto, DigestName } from "../../platform/platform.js";
import { toHex } from "../data/bytes.js";
import { Refusal } from "../data/errors.js";
import type { JsonObject } from "../data/json.js";
import { encodeText } from "../data/text.js";

export const USER = "admin";

/** What the stored `auth` section has in place of `password`. */
export interface Login {
  readonly MD5: string;
  readonly SHA256: string;
  /** Only if the access point is to use it. */
  readonly plain?: string;
}

type Hashing = Pick<Crypto, "digest">;

export function hashHex(crypto: Hashing, name: DigestName, text: string): string {
  const digest = crypto.digest(name);
  digest.write(encodeText(text));
  return toHex(new Uint8Array(digest.close()));
}

/** Rewrites a patched `auth` section for storing. `given` is the patch. */
export function sealLogin(values: JsonObject, given: JsonObject, crypto: Hashing, realm: string): JsonObject {
  const { password, ...sealed } = values;
  let login = "password" in given ? undefined : (sealed.login as Login | undefined);
  if (typeof password === "string" && password !== "") {
    const secret = `${USER}:${realm}:${password}`;
    login = {
      MD5: hashHex(crypto, "MD5", secret),
      SHA256: hashHex(crypto, "SHA256", secret),
      plain: password,
    };
  }
  if (!login) {
    if (given.accessPoint && sealed.accessPoint) throw new Refusal("auth.accessPoint: needs auth.password");
    return { ...sealed, accessPoint: undefined, login };
  }
  if (!sealed.accessPoint) return { ...sealed, login: { ...login, plain: undefined } };
  if (login.plain === undefined)
    throw new Refusal("auth.accessPoint: send auth.password with it, since only its hash is stored");
  if (!/^[ -~]{8,63}$/.test(login.plain))
    throw new Refusal("auth.password: the access point needs 8 to 63 ASCII characters");
  return { ...sealed, login };
}
