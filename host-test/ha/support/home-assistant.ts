import assert from "node:assert/strict";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { join } from "node:path";
import WebSocket from "ws";
import { pick, request, type Device, type Json } from "./device.js";
import { eventually, PATIENCE_MS, Program } from "./program.js";

/** The integrations' names. */
export const LINKS = ["mqtt", "esphome"] as const;
export type Link = (typeof LINKS)[number];

export interface State {
  entity_id: string;
  state: string;
  attributes: Json;
}

/** A row of the entity registry. */
export interface Entry {
  id: string;
  entity_id: string;
  unique_id: string;
  platform: string;
  device_id: string;
  config_entry_id: string;
  original_name: string | null;
  disabled_by: string | null;
  entity_category: string | null;
}

interface Flow {
  flow_id: string;
  type: string;
}

function configurationOf(port: number): Json {
  return {
    homeassistant: { time_zone: "UTC", unit_system: "metric", country: "NL", currency: "EUR" },
    http: { server_host: "127.0.0.1", server_port: port },
    recorder: { commit_interval: 1 },
    api: {},
    config: {},
    energy: {},
    device_automation: {},
    repairs: {},
    // ESPHome's voice support loads it, and it only asks for a version.
    ffmpeg: { ffmpeg_bin: "true" },
  };
}

/** A real Home Assistant, through its REST and WebSocket APIs. */
export class HomeAssistant extends Program {
  #token = "";
  #socket: WebSocket | undefined;
  #lastId = 0;
  readonly #listeners = new Map<number, (message: Json) => void>();

  constructor(
    readonly port: number,
    readonly folder: string,
  ) {
    super();
    // With loopback as its one adapter, zeroconf has nothing to join. It fails to start without any.
    const network = { version: 1, key: "core.network", data: { configured_adapters: ["lo"] } };
    mkdirSync(join(folder, ".storage"), { recursive: true });
    writeFileSync(join(folder, ".storage", network.key), JSON.stringify(network));
    writeFileSync(join(folder, "configuration.yaml"), JSON.stringify(configurationOf(port)));
  }

  async boot(): Promise<void> {
    const python = process.env.WATTLET_HA_PYTHON;
    const confined = Object.keys(networkInterfaces()).join() === "lo";
    assert.ok(python && confined, "run this with `npm run test:ha`, which keeps Home Assistant on loopback");
    const command = [python, "-I", join(import.meta.dirname, "start.py"), this.folder];
    this.#token = (await this.start(command, /^ready (\S+)$/))[1]!;
    const socket = (this.#socket = new WebSocket(`ws://127.0.0.1:${this.port}/api/websocket`));
    await once(socket, "message");
    socket.send(JSON.stringify({ type: "auth", access_token: this.#token }));
    assert.match(String(await once(socket, "message")), /auth_ok/);
    socket.on("message", (text) => {
      const message = JSON.parse(String(text)) as Json;
      this.#listeners.get(message.id as number)?.(message);
    });
  }

  override stop(signal?: NodeJS.Signals): Promise<void> {
    this.#socket?.terminate();
    return super.stop(signal);
  }

  rest<T>(method: string, path: string, body?: Json): Promise<T> {
    const authorization = `Bearer ${this.#token}`;
    return request(`http://127.0.0.1:${this.port}/api/${path}`, method, body, { authorization });
  }

  /** A WebSocket command. That of a subscription has `onEvent`. */
  ask<T>(type: string, fields: Json = {}, onEvent?: (event: Json) => void): Promise<T> {
    const id = ++this.#lastId;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => reject(new Error(`${type}: no answer`)), PATIENCE_MS).unref();
      this.#listeners.set(id, (message) => {
        clearTimeout(timer);
        if (message.type === "event") onEvent?.(message.event as Json);
        else if (message.success) resolve(message.result as T);
        else reject(new Error(`${type} ${JSON.stringify(fields)}: ${JSON.stringify(message.error)}`));
      });
      this.#socket!.send(JSON.stringify({ id, type, ...fields }));
    });
  }

  /** `action` is as in an automation: `switch.turn_on`. */
  async act(action: string, entity: string | undefined, data: Json = {}): Promise<void> {
    // It passes over an entity that is unavailable, and reports success.
    if (entity)
      await eventually(async () => assert.notEqual((await this.state(entity)).state, "unavailable", entity));
    const [domain, service] = action.split(".");
    await this.ask("call_service", { domain, service, service_data: { entity_id: entity, ...data } });
  }

  /** Fills in an integration's forms, one after another. */
  async addIntegration(handler: Link, ...forms: Json[]): Promise<void> {
    // A form gives its server a few seconds to answer, which a busy machine may miss.
    await eventually(async () => {
      let flow = await this.rest<Flow>("POST", "config/config_entries/flow", { handler });
      for (const form of forms)
        flow = await this.rest("POST", `config/config_entries/flow/${flow.flow_id}`, form);
      assert.equal(flow.type, "create_entry", JSON.stringify(flow));
    });
  }

  state(entity: string): Promise<State> {
    return this.rest("GET", `states/${entity}`);
  }

  /** Waits for a state, and for some of its attributes. */
  async shows(entity: string, state: string | number, attributes: Json = {}, tolerance = 0): Promise<void> {
    await eventually(async () => {
      const now = await this.state(entity);
      const near = typeof state === "number" && Math.abs(Number(now.state) - state) <= tolerance;
      const shown = near ? state : now.state;
      assert.deepEqual([entity, shown, pick(now.attributes, attributes)], [entity, state, attributes]);
    });
  }

  /** Waits for the device's total. ESPHome's integration rounds it to the three decimals that it shows. */
  async showsEnergyOf(device: Device, entity: string): Promise<void> {
    await this.shows(entity, (await device.state()).energy as number, {}, 0.00051);
  }

  /** What one link has registered of a device, by the device's own ids. An id that is there twice fails. */
  async entries(device: Device, link: Link): Promise<Map<string, Entry>> {
    const mac = device.mac.replace(/..(?!$)/g, "$&:");
    const pattern = new RegExp(link === "mqtt" ? `^wattlet-${device.mac}_(.+)` : `^${mac}-\\w+-(.+)`, "i");
    const found = new Map<string, Entry>();
    for (const entry of await this.ask<Entry[]>("config/entity_registry/list")) {
      const id = pattern.exec(entry.unique_id)?.[1];
      if (id === undefined) continue;
      assert.ok(!found.has(id), `${entry.entity_id} doubles ${found.get(id)?.entity_id}`);
      found.set(id, entry);
    }
    return found;
  }

  async entry(device: Device, link: Link, id: string): Promise<Entry> {
    return eventually(async () => {
      const entry = (await this.entries(device, link)).get(id);
      assert.ok(entry, `${device.name} has no ${id} over ${link}`);
      return entry;
    });
  }

  async entityId(device: Device, link: Link, id: string): Promise<string> {
    return (await this.entry(device, link, id)).entity_id;
  }

  /** Waits until every entity of the device is registered, and available unless it is disabled. */
  async showsAllOf(device: Device, link: Link): Promise<void> {
    await eventually(async () => {
      const entries = await this.entries(device, link);
      const states = await this.ask<State[]>("get_states");
      const missing = (await device.entities()).filter(({ id }) => {
        const entry = entries.get(id);
        const state = states.find(({ entity_id }) => entity_id === entry?.entity_id)?.state;
        return !entry?.disabled_by && (state ?? "unavailable") === "unavailable";
      });
      assert.deepEqual(
        missing.map(({ id }) => `${device.name} ${id} over ${link}`),
        [],
      );
    });
  }

  /** The recorded states of an entity, oldest first, with changes of attributes alone. */
  async history(entity: string): Promise<State[]> {
    const rows = await this.ask<Record<string, { s: string; a?: Json }[]>>("history/history_during_period", {
      entity_ids: [entity],
      start_time: new Date(Date.now() - 86_400_000).toISOString(),
      end_time: new Date(Date.now() + 86_400_000).toISOString(),
      significant_changes_only: false,
    });
    return (rows[entity] ?? []).map(({ s, a }) => ({ entity_id: entity, state: s, attributes: a ?? {} }));
  }

  /** Subscribes as an automation does. The list fills as the trigger fires. */
  async watch(trigger: Json): Promise<Json[]> {
    const fired: Json[] = [];
    await this.ask("subscribe_trigger", { trigger }, ({ variables }) =>
      fired.push((variables as Json).trigger as Json),
    );
    return fired;
  }

  /** Moves its clock to the end of a five-minute or hourly period, and compiles the statistics. */
  endPeriod(minutes: 5 | 60 = 5): Promise<void> {
    return this.act("bench.end_period", undefined, { minutes });
  }

  async statistics(entity: string, period: "5minute" | "hour" = "5minute"): Promise<Statistic[]> {
    const rows = await this.ask<Record<string, Statistic[]>>("recorder/statistics_during_period", {
      statistic_ids: [entity],
      start_time: new Date(Date.now() - 86_400_000).toISOString(),
      period,
    });
    return rows[entity] ?? [];
  }

  /** The warnings and errors of all its runs, each with its traceback. */
  complaints(): string[] {
    const records = this.output.join("\n").split(/\n(?=\d{4}-\d\d-\d\d )/);
    return records.filter((record) => /^\S+ \S+ (WARNING|ERROR|CRITICAL) /.test(record));
  }
}

export interface Statistic {
  start: number;
  state: number;
  sum: number;
  max: number;
}
