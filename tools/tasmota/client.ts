/** Tasmota's web server, after xdrv_01_9_webserver.ino of 14.3. */
import { Refusal } from "../../modules/core/data/errors.js";
import type { JsonObject } from "../../modules/core/data/json.js";
import type { Address } from "../remote/address.js";
import * as http from "../remote/http.js";
import { poll, RESTART_MS, type Operator } from "../remote/operator.js";
import { WrongPassword } from "../remote/wattlet.js";

/** What is used of the answer to `Status 0`. */
export interface Status {
  readonly Status: {
    Module?: number;
    DeviceName?: string;
    FriendlyName?: string[];
    PowerOnState?: number;
    SwitchMode?: number[];
  };
  readonly StatusFWR: { Version: string; Hardware?: string };
  /** Its options: the flags 0 to 31, numbers, the flags 50 to 81, and 82 to 113. */
  readonly StatusLOG?: { SetOption?: string[]; Resolution?: string };
  readonly StatusMEM?: { FlashSize?: number; ProgramFlashSize?: number };
  readonly StatusNET?: { Hostname?: string; Mac?: string; IPAddress?: string };
  readonly StatusMQT?: { MqttHost?: string; MqttPort?: number };
  readonly StatusSNS?: { ENERGY?: JsonObject; ANALOG?: JsonObject };
  readonly StatusSTS?: JsonObject;
}

export function isSafeboot({ StatusFWR }: Status): boolean {
  return /safeboot/i.test(StatusFWR.Version);
}

/** EnergyRes: the decimals of a kWh that it shows. */
export function totalDecimals({ StatusLOG }: Status): number {
  return StatusLOG?.Resolution ? (parseInt(StatusLOG.Resolution, 16) >>> 23) & 7 : 3;
}

/** The result page's words depend on the language, but only a success makes it reload. */
function failureOn(page: string): string | undefined {
  if (/Successful|setTimeout\(function\(\)\{location\.href/.test(page)) return undefined;
  const [, cause] = /<\/font><\/b><br><br>([^<]+)/.exec(page) ?? [];
  if (cause) return cause;
  return page
    .replace(/<(script|style)[^]*?<\/\1>|<[^>]*>/g, " ")
    .replace(/\s+/g, " ")
    .trim()
    .slice(0, 200);
}

export class Tasmota {
  readonly address: Address;
  readonly #password: string | undefined;

  constructor(address: Address, password?: string) {
    this.address = address;
    this.#password = password;
  }

  /** Undefined if something else answers. */
  async identify(): Promise<Status | undefined> {
    const { status, body } = await this.send({ path: "/cm?cmnd=Status%200" });
    const answer = http.jsonOf(body);
    if (status === 401 && answer) throw new WrongPassword(this.address, !!this.#password);
    return answer?.StatusFWR ? (answer as unknown as Status) : undefined;
  }

  async command(text: string): Promise<JsonObject> {
    const answer = http.jsonOf(await this.get(`/cm?cmnd=${encodeURIComponent(text)}`));
    if (!answer) throw new Refusal(`${this.address.label}: Tasmota's answer to "${text}" is not JSON.`);
    return answer;
  }

  backup(): Promise<Buffer> {
    return this.get("/dl");
  }

  async waitUntil(operator: Operator, what: string, wanted: (status: Status) => boolean): Promise<Status> {
    const found = await poll(operator, RESTART_MS, async () => {
      const status = await http.ifAnswered(this.identify());
      return status && wanted(status) && status;
    });
    if (!found)
      throw new Refusal(`${this.address.label}: ${what} did not come up in ${RESTART_MS / 1000} s.`);
    return found;
  }

  /** On a table with one slot, only safeboot may be sent firmware: Tasmota would write over itself. */
  async upload(operator: Operator, what: string, image: Buffer): Promise<void> {
    let told = false;
    const ready = await poll(operator, RESTART_MS, async () => {
      const answer = await http.ifAnswered(this.send({ path: "/u4?u4=fct&api=" }));
      const text = answer?.body.toString().trim();
      if (text === "false" && !told) operator.say("Tasmota restarts into its safeboot.");
      told ||= text === "false";
      // Versions from before safeboot lack the route.
      return text === "true" || text === "none" || (answer?.status === 404 && !told);
    });
    if (!ready) throw new Refusal(`${this.address.label}: Tasmota's safeboot did not come up.`);
    await this.post("/up", "firmware.bin", image, () => operator.progress(what));
  }

  /** Tasmota restarts after it. */
  restore(backup: Buffer): Promise<void> {
    return this.post("/rs", "config.dmp", backup, () => () => {});
  }

  /** Fetching `page` sets what the next upload is taken for, and proves the password before anything is written. */
  private async post(page: string, name: string, file: Buffer, progress: () => http.Progress): Promise<void> {
    // The error of an upload that was broken off stands until it has failed one more.
    for (let tries = 1; ; tries++) {
      await this.get(page);
      const form = http.fileForm("u2", name, file);
      const { body } = await this.send({ ...form, path: `/u2?fsz=${file.length}`, onProgress: progress() });
      const failure = failureOn(body.toString());
      if (failure === undefined) return;
      if (tries === 2) throw new Refusal(`${this.address.label}: Tasmota refuses the file: ${failure}`);
    }
  }

  private async get(path: string): Promise<Buffer> {
    const { status, body } = await this.send({ path });
    if (status === 401) throw new WrongPassword(this.address, !!this.#password);
    if (status !== 200)
      throw new Refusal(`${this.address.label}: Tasmota answers ${path} with status ${status}.`);
    return body;
  }

  private send(call: http.Call): Promise<http.Answer> {
    const login = http.basicLogin("admin", this.#password);
    return http.send(this.address, {
      ...call,
      headers: { ...call.headers, ...login, Referer: http.urlOf(this.address) },
    });
  }
}
