/** A device's life on a bad network, from a seed. It throws when the device breaks a promise. */
import type { JsonObject } from "../../modules/core/data/json.js";
import { encodeText } from "../../modules/core/data/text.js";
import { workload } from "./parts.js";
import { seededRandom } from "./random.js";
import { RIG_TOPIC, type Rig } from "./rig.js";
import { ONLINE_MS } from "./wifi.js";

const MINUTE_MS = 60_000;
/** Longer than any back-off, run of a motor, or rest of a relay. */
const SETTLE_MS = 3 * MINUTE_MS;
const FLIPS_PER_BYTE = 0.005;
const HANDSHAKE =
  "GET /ws HTTP/1.1\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n";

/** By entity. The board's own is the first that it has. */
const COMMANDS: Readonly<Record<string, readonly string[]>> = {
  cover: ["open", "close", "40", "75"],
  climate: ["heat", "off"],
  relay: ["ON", "OFF"],
  level: ["0", "1", "3"],
};

type Happening = (ms: number) => void;

export class Soak {
  readonly counts: Record<string, number> = {};
  readonly #rig: Rig;
  readonly #random: () => number;
  readonly #totals: Record<string, number> = {};
  #boots = 1;
  #crashes = 0;

  constructor(rig: Rig, seed: number) {
    this.#rig = rig;
    this.#random = seededRandom(seed);
    rig.log = undefined;
    rig.broker.recording = false;
    rig.device.mains.celsius = 15;
    rig.advance(SETTLE_MS);
    // Those that do not fit the board are refused.
    for (const { path, body } of workload()) rig.request("POST", path, JSON.stringify(body));
    for (const { id, stateClass } of JSON.parse(rig.request("GET", "/entities").text) as JsonObject[])
      if (stateClass === "total_increasing" && !/_(today|month)$/.test(id as string))
        this.#totals[id as string] = 0;
  }

  /** `restarts` allows power cuts and crashes. Without them, a leak has time to show. */
  run(hours: number, restarts: boolean): void {
    const { clock } = this.#rig.device;
    const all = this.#happenings();
    const names = Object.keys(all).filter((name) => restarts || (name !== "powerCut" && name !== "crash"));
    for (const end = clock.now + hours * 60 * MINUTE_MS; clock.now < end;) {
      const name = this.#pick(names);
      const before = this.#outputs();
      all[name]!(Math.round(20 * MINUTE_MS * this.#random() ** 3));
      this.#checkTotals(name);
      this.#rig.advance(SETTLE_MS);
      this.counts[name] = (this.counts[name] ?? 0) + 1;
      this.#check(
        name === "command" || name === "powerCut" || before === this.#outputs(),
        name,
        "an output moved",
      );
      this.#checkHealth(name);
      this.#checkTotals(name);
    }
  }

  /** Runs three equal spans, the first with restarts, and returns what `measure` gained in the last. */
  gainInLastThird(hours: number, measure: () => number): number {
    this.run(hours / 3, true);
    this.run(hours / 3, false);
    const before = measure();
    this.run(hours / 3, false);
    return measure() - before;
  }

  #happenings(): Record<string, Happening> {
    const rig = this.#rig;
    const { broker, device } = rig;
    const during = (ms: number, set: (broken: boolean) => void): void => {
      set(true);
      rig.advance(ms);
      set(false);
    };
    return {
      command: () => {
        const state = rig.state();
        const id = Object.keys(COMMANDS).find((each) => each in state);
        if (id) broker.send(`${RIG_TOPIC}/${id}/set`, this.#pick(COMMANDS[id]!));
      },
      retainedCommand: () =>
        Object.keys(COMMANDS).forEach((id) =>
          broker.send(`${RIG_TOPIC}/${id}/set`, this.#pick(COMMANDS[id]!), true),
        ),
      load: () => {
        if (!device.board.fan)
          device.mains.load = {
            voltage: 215 + 30 * this.#random(),
            current: 14 * this.#random() ** 2,
            powerFactor: 0.9,
          };
      },
      wifiOutage: (ms) => during(ms, (broken) => (device.wifi.up = !broken)),
      brokerOutage: (ms) =>
        during(ms, (broken) => {
          broker.up = !broken;
          if (broken) broker.client?.drop();
        }),
      brokerStall: (ms) =>
        during(ms, (broken) => {
          broker.stalled = broken;
          broker.client?.acknowledge();
        }),
      clients: (ms) => {
        const socket = rig.connect();
        socket.stalled = this.#random() < 0.5;
        socket.send(encodeText(HANDSHAKE));
        for (const path of ["/entities", "/metrics", "/settings"]) rig.request("GET", path);
        rig.advance(ms % MINUTE_MS);
        socket.hangUp();
      },
      lineNoise: () => {
        const { lines } = device.board;
        for (const line of lines)
          line.noise = () => (this.#random() < FLIPS_PER_BYTE ? 1 << (8 * this.#random()) : 0);
        for (let burst = 0; burst < 20; burst++) {
          for (const line of lines)
            line.send(new Uint8Array(1 + 60 * this.#random()).map(() => 256 * this.#random()));
          rig.advance(Math.round(1500 * this.#random()));
        }
        for (const line of lines) line.noise = undefined;
      },
      clockJump: () => {
        const epochMs =
          device.lan.epochMs +
          device.clock.now +
          Math.round((this.#random() - 0.5) ** 3 * 8 * 400 * 86_400_000);
        rig.request("POST", "/time", JSON.stringify({ epochMs }));
      },
      powerCut: () => {
        this.#boots++;
        device.storage.tear = { strikes: () => true, random: this.#random };
        for (let second = 0; second < 30 && device.storage.tear; second++) rig.advance(1000);
        if (device.storage.tear) device.reset("power-on");
        device.storage.tear = undefined;
        rig.advance(ONLINE_MS);
      },
      crash: () => {
        this.#boots++;
        this.#crashes++;
        device.crash("a soak's");
        rig.advance(ONLINE_MS);
      },
    };
  }

  #outputs(): string {
    const { relays, fan } = this.#rig.device.board;
    return JSON.stringify([relays.map(({ moves }) => moves), fan?.truth.running, fan?.truth.speed]);
  }

  #checkHealth(name: string): void {
    const { broker, device } = this.#rig;
    this.#check(device.boots === this.#boots && device.crashes === this.#crashes, name, "it restarted");
    this.#check(
      broker.retained.get(`${RIG_TOPIC}/availability`) === "online",
      name,
      "it is not back on the broker",
    );
    const { faults } = JSON.parse(this.#rig.request("GET", "/info").text) as { faults: string[] };
    this.#check(faults.length === 0, name, `it has the fault ${faults.join()}`);
  }

  #checkTotals(name: string): void {
    const { mains, wifi, board } = this.#rig.device;
    if (wifi.reach !== "yes") return;
    const state = this.#rig.state();
    for (const id in this.#totals) {
      const total = Number(state[id] ?? this.#totals[id]);
      this.#check(total >= this.#totals[id]!, name, `${id} fell from ${this.#totals[id]} to ${total}`);
      this.#totals[id] = total;
    }
    const counted = "set_energy" in state && board.meter ? 1000 * (state.energy as number) : 0;
    this.#check(
      counted <= mains.importedWh * 1.005 + 1,
      name,
      `it counted ${counted} Wh of ${mains.importedWh}`,
    );
  }

  #check(holds: boolean, name: string, what: string): void {
    if (!holds) throw new Error(`after ${name}, at ${this.#rig.device.clock.now} ms: ${what}`);
  }

  #pick<T>(items: readonly T[]): T {
    return items[Math.floor(this.#random() * items.length)]!;
  }
}
