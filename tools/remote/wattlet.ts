/** A client for a device that runs Wattlet or its recovery image. */
import { Option } from "commander";
import { createHash, randomBytes } from "node:crypto";
import { Refusal } from "../../modules/core/data/errors.js";
import type { JsonObject } from "../../modules/core/data/json.js";
import { USER } from "../../modules/core/settings/password.js";
import type { Layout } from "../../modules/core/update/updater.js";
import type { Chip } from "../../modules/platform/platform.js";
import type { Address } from "./address.js";
import { jsonOf, send, type Answer, type Call } from "./http.js";

/** What the commands use of `GET /info`. */
export interface Info {
  readonly id: string;
  readonly name: string;
  readonly version: string;
  readonly chip: Chip;
  readonly hostname: string;
  readonly layout?: Layout;
  readonly passwordSet: boolean;
  readonly updateAllowed: boolean;
  readonly keyHeld?: boolean;
  readonly hasButton?: boolean;
  readonly faults: readonly string[];
  readonly wifi: { readonly ssid: string };
  readonly profile?: { readonly id: string; readonly name: string };
  /** Only from the recovery image. */
  readonly recovery?: { readonly mainIsWhole: boolean; readonly resetReason: string };
  /** Only from the recovery image, while it moves from or to a peer. */
  readonly moving?: {
    readonly state: "waiting" | "refused" | "copying" | "clearing" | "leaving" | "failed";
    readonly table: "two slots" | "safeboot" | null;
    readonly reason: string | null;
    readonly percent: number;
  };
}

/** The device's own refusal. */
export class Declined extends Refusal {
  constructor({ label }: Address, { status, body }: Answer) {
    super(`${label} refuses: ${jsonOf(body)?.error ?? `status ${status}`}`, status);
  }
}

export class WrongPassword extends Refusal {
  constructor({ label }: Address, given: boolean) {
    super(given ? `${label}: the password is wrong.` : `${label} has a password. Give it with --password.`);
  }
}

export function passwordOption(description: string): Option {
  return new Option("--password <text>", description).env("WATTLET_PASSWORD");
}

export function macOf({ id }: Info): string {
  return id.slice(-12);
}

function isWattletsLogin({ headers }: Answer): boolean {
  return /^Digest realm="wattlet-/.test(headers["www-authenticate"]?.[0] ?? "");
}

function sha256(...parts: string[]): string {
  return createHash("sha256").update(parts.join(":")).digest("hex");
}

export class Wattlet {
  readonly address: Address;
  readonly #password: string | undefined;
  #challenge: { realm: string; nonce: string; uses: number } | undefined;

  constructor(address: Address, password?: string) {
    this.address = address;
    this.#password = password;
  }

  /** Logs in where that is asked for. Any other status is the caller's. */
  async send(call: Call): Promise<Answer> {
    for (let tries = 0; ; tries++) {
      const answer = await send(this.address, { ...call, headers: { ...call.headers, ...this.login(call) } });
      if (answer.status !== 401 || !isWattletsLogin(answer)) return answer;
      const header = answer.headers["www-authenticate"]![0]!;
      const wrong = this.#challenge !== undefined && !header.includes("stale=true");
      if (!this.#password || wrong || tries === 2) throw new WrongPassword(this.address, !!this.#password);
      const field = (name: string): string => new RegExp(`${name}="([^"]*)"`).exec(header)?.[1] ?? "";
      this.#challenge = { realm: field("realm"), nonce: field("nonce"), uses: 0 };
    }
  }

  async call<T = JsonObject>(method: string, path: string, value?: unknown): Promise<T> {
    const body = value === undefined ? undefined : Buffer.from(JSON.stringify(value));
    const answer = await this.send({ method, path, body });
    const result = answer.status === 200 && jsonOf(answer.body);
    if (!result) throw new Declined(this.address, answer);
    return result as T;
  }

  /** Undefined if something else answers. */
  async identify(): Promise<Info | undefined> {
    const answer = await this.send({ path: "/info" });
    const info = jsonOf(answer.body);
    if (answer.status === 200 && String(info?.id).startsWith("wattlet-")) return info as unknown as Info;
    if (/^(login|host): /.test(String(info?.error))) throw new Declined(this.address, answer);
    return undefined;
  }

  /** Undefined from the recovery image. */
  async state(): Promise<JsonObject | undefined> {
    const { status, body } = await this.send({ path: "/state" });
    return status === 200 ? jsonOf(body) : undefined;
  }

  /** RFC 7616. */
  private login({ method = "GET", path }: Call): Record<string, string> {
    if (!this.#challenge) return {};
    const { realm, nonce } = this.#challenge;
    const count = (++this.#challenge.uses).toString(16).padStart(8, "0");
    const cnonce = randomBytes(8).toString("hex");
    const secret = sha256(USER, realm, this.#password!);
    const response = sha256(secret, nonce, count, cnonce, "auth", sha256(method, path));
    return {
      Authorization:
        `Digest username="${USER}", realm="${realm}", nonce="${nonce}", uri="${path}", algorithm=SHA-256, ` +
        `qop=auth, nc=${count}, cnonce="${cnonce}", response="${response}"`,
    };
  }
}
