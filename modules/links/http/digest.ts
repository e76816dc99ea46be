/** HTTP Digest (RFC 7616), with SHA-256 and, for clients that know nothing else, MD5. */
import { toHex } from "../../core/data/bytes.js";
import { queryOf, type Request } from "../../core/http/request.js";
import { failure, type Response } from "../../core/http/response.js";
import { hashHex, USER, type Login } from "../../core/settings/password.js";
import type { BaseDevice } from "../../firmware/device.js";

const NONCE_MS = 3_600_000;
/** Nonces in use. Past this many, the oldest goes stale, and its client asks for another. */
const MAX_NONCES = 6;
const FREE_TRIES = 5;
const FIRST_LOCK_MS = 2000;
const LAST_LOCK_MS = 60_000;

interface UsedNonce {
  readonly serial: number;
  highest: number;
  /** Bit n: the count that is n below the highest was used. Parallel requests arrive out of order. */
  seen: number;
  /** Lets the owner carry on while someone else's guesses keep the login locked. */
  trusted: boolean;
}

function parseFields(header: string): Map<string, string> {
  const fields = new Map<string, string>();
  header.replace(
    /\b(username|nonce|uri|response|nc|cnonce|qop)\s*=\s*(?:"([^"]*)"|([^\s,]*))/gi,
    (_all, name: string, quoted?: string, bare?: string) => {
      fields.set(name.toLowerCase(), quoted ?? bare ?? "");
      return "";
    },
  );
  return fields;
}

/** Takes as long wherever the two differ. */
function same(first: string, second: string): boolean {
  let difference = first.length ^ second.length;
  for (let at = 0; at < first.length; at++) difference |= first.charCodeAt(at) ^ second.charCodeAt(at);
  return difference === 0;
}

/** A nonce is signed rather than stored, so that strangers who ask for many cannot push out the owner's. */
export class DigestLogin {
  readonly #device: BaseDevice;
  #key: string | undefined;
  #issued = 0;
  /** Nonces up to this serial are stale unless they are in `used`. */
  #forgotten = 0;
  readonly #used: UsedNonce[] = [];
  #failures = 0;
  #lockedUntil = 0;

  constructor(device: BaseDevice) {
    this.#device = device;
  }

  /** Returns the answer to a request that is not let in. */
  check(request: Request): Response | undefined {
    const { clock, settings } = this.#device;
    const login = settings.login;
    if (!login) return undefined;
    // A browser cannot add headers to a WebSocket's handshake.
    const inQuery = request.path === "/ws" ? queryOf(request, "authorization") : undefined;
    const header = inQuery ?? request.headers.authorization;
    if (header?.slice(0, 7).toLowerCase() !== "digest ")
      return this.challenge("log in with HTTP Digest, as admin");
    const fields = parseFields(header);
    const serial = this.serialOf(fields.get("nonce") ?? "");
    const used = this.#used.find((nonce) => nonce.serial === serial);
    // The password is not looked at before the nonce has passed, so this tells a guesser nothing.
    if (!used && serial <= this.#forgotten) return this.challenge("the nonce is stale", true);
    const wait = Math.ceil((this.#lockedUntil - clock.now()) / 1000);
    if (wait > 0 && !used?.trusted)
      return failure(429, `login: too many wrong tries; wait ${wait} s`, `Retry-After: ${wait}\r\n`);
    if (!this.proves(fields, login, request.method, inQuery ? request.path : request.target))
      return this.refuse(used);
    if (!used?.trusted) this.#failures = 0;
    const fresh = this.count(used ?? this.remember(serial), parseInt(fields.get("nc") ?? "", 16));
    return fresh ? undefined : this.challenge("this request was seen before", true);
  }

  private proves(fields: Map<string, string>, login: Login, method: string, uri: string): boolean {
    const { crypto } = this.#device.platform;
    const response = fields.get("response")?.toLowerCase() ?? "";
    const name = response.length === 32 ? "MD5" : "SHA256";
    const session = ["nonce", "nc", "cnonce", "qop"].map((field) => fields.get(field)).join(":");
    const expected = hashHex(
      crypto,
      name,
      `${login[name]}:${session}:${hashHex(crypto, name, `${method}:${uri}`)}`,
    );
    return same(expected, response) && fields.get("username") === USER;
  }

  private refuse(used: UsedNonce | undefined): Response {
    const { clock, log } = this.#device;
    const excess = ++this.#failures - FREE_TRIES;
    if (used) used.trusted = false;
    if (excess === 0) log.warn("http", `${FREE_TRIES} wrong logins in a row`);
    if (excess >= 0) this.#lockedUntil = clock.now() + Math.min(FIRST_LOCK_MS * 2 ** excess, LAST_LOCK_MS);
    return this.challenge("wrong user or password");
  }

  private remember(serial: number): UsedNonce {
    const nonce = { serial, highest: 0, seen: 1, trusted: true };
    if (this.#used.push(nonce) > MAX_NONCES)
      this.#forgotten = Math.max(this.#forgotten, this.#used.shift()!.serial);
    return nonce;
  }

  /** Returns false for a count that was used before, or is too old to tell. */
  private count(nonce: UsedNonce, count: number): boolean {
    const ahead = count - nonce.highest;
    if (ahead > 0) {
      nonce.seen = ahead < 31 ? (nonce.seen << ahead) | 1 : 1;
      nonce.highest = count;
    } else if (ahead > -31 && !(nonce.seen & (1 << -ahead))) nonce.seen |= 1 << -ahead;
    else return false;
    return true;
  }

  private nonce(serial: number, time: number): string {
    const { crypto } = this.#device.platform;
    this.#key ??= toHex(crypto.random(16));
    const stamp = `${serial.toString(16)}-${time.toString(16)}`;
    return `${stamp}-${hashHex(crypto, "SHA256", `${stamp}:${this.#key}`).slice(0, 24)}`;
  }

  /** 0 for one that is not ours, or has expired. */
  private serialOf(nonce: string): number {
    const [serial = 0, time = 0] = nonce.split("-", 2).map((part) => parseInt(part, 16));
    return this.#device.clock.now() - time < NONCE_MS && same(this.nonce(serial, time), nonce) ? serial : 0;
  }

  private challenge(cause: string, stale = false): Response {
    const { clock, identity } = this.#device;
    const nonce = this.nonce(++this.#issued, clock.now());
    const start = `WWW-Authenticate: Digest realm="${identity.id}", nonce="${nonce}", qop="auth", algorithm=`;
    const end = `, charset=UTF-8${stale ? ", stale=true" : ""}\r\n`;
    return failure(401, `login: ${cause}`, `${start}SHA-256${end}${start}MD5${end}`);
  }
}
