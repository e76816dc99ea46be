import assert from "node:assert/strict";
import { join } from "node:path";
import { isObject } from "../../../modules/core/data/json.js";
import { ROOT } from "./cache.js";
import { eventually, PATIENCE_MS, Program } from "./program.js";

export type Json = Record<string, unknown>;

export interface Description {
  id: string;
  name: string;
  kind: string;
  partOf?: string;
  alsoAlone?: true;
  unit?: string;
  deviceClass?: string;
  stateClass?: string;
  options?: string[];
  disabledByDefault?: true;
}

/** What `wanted` has keys for, at any depth. */
export function pick(values: unknown, wanted: unknown): unknown {
  if (!isObject(values) || !isObject(wanted)) return values;
  return Object.fromEntries(Object.keys(wanted).map((key) => [key, pick(values[key], wanted[key])]));
}

export async function request<T>(
  url: string,
  method: string,
  body?: unknown,
  headers?: Record<string, string>,
): Promise<T> {
  const response = await fetch(url, {
    method,
    // A kept connection may be closed by the server just as it is used again.
    headers: { ...headers, connection: "close" },
    body: body === undefined ? undefined : JSON.stringify(body),
    signal: AbortSignal.timeout(PATIENCE_MS),
  });
  const text = await response.text();
  assert.ok(response.ok, `${method} ${url}: ${response.status} ${text}`);
  return JSON.parse(text) as T;
}

/** A virtual device on three ports: its own, its bench's and that of its ESPHome API. */
export class Device extends Program {
  /** The simulator makes it of the port. */
  readonly mac: string;
  readonly esphomePort: number;

  constructor(
    readonly name: string,
    readonly port: number,
    readonly folder: string,
  ) {
    super();
    this.mac = `02574100${port.toString(16).padStart(4, "0")}`;
    this.esphomePort = port + 2;
  }

  /** `checkout` is the project whose firmware it runs. */
  async boot(flags: string[], checkout = ROOT): Promise<void> {
    const sim = [process.execPath, join(checkout, "tools/wattlet.js"), "sim"];
    await this.start([...sim, "--port", `${this.port}`, "--data", this.folder, ...flags], /^ready /);
  }

  call<T = Json>(method: string, path: string, body?: unknown): Promise<T> {
    return request(`http://127.0.0.1:${this.port}${path}`, method, body);
  }

  state(): Promise<Json> {
    return this.call("GET", "/state");
  }

  set(values: Json): Promise<Json> {
    return this.call("POST", "/state", values);
  }

  configure(patch: Json): Promise<Json> {
    return this.call("PATCH", "/settings", patch);
  }

  /** Waits for some values of its state. */
  async reports(values: Json): Promise<void> {
    await eventually(async () => assert.deepEqual(pick(await this.state(), values), values));
  }

  /** Waits for some values of the bench's truth. */
  async does(values: Json): Promise<void> {
    await eventually(async () => assert.deepEqual(pick(await this.truth(), values), values));
  }

  /** Draws 10 A for a minute of its clock, and then nothing until every link has sent the total. */
  async useEnergy(): Promise<void> {
    for (const current of [10, 0]) {
      await this.bench("load", { current });
      await this.bench("advance", { ms: 65_000 });
    }
  }

  /** Those that a link shows as entities of their own. */
  async entities(): Promise<Description[]> {
    return (await this.call<Description[]>("GET", "/entities")).filter(
      ({ partOf, alsoAlone }) => !partOf || alsoAlone,
    );
  }

  truth(): Promise<Json> {
    return request(`http://127.0.0.1:${this.port + 1}/bench`, "GET");
  }

  bench(route: string, values: Json = {}): Promise<Json> {
    return request(`http://127.0.0.1:${this.port + 1}/bench/${route}`, "POST", values);
  }
}
