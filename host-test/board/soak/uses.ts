/** What an owner does with a device. */
import type { JsonObject } from "../../../modules/core/data/json.js";
import { workload } from "../parts.js";
import { MINUTE_MS, type Happening, type Happenings, type Life } from "./life.js";

export const [LOWEST_PRICE, HIGHEST_PRICE] = [0.2, 0.4];
const HOOK = "10.0.0.8:8123";
/** The last is no answer at all. */
const HOOK_ANSWERS = ["HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\nok", "HTTP/1.0 500 No\r\n\r\n", "HT", ""];
const TELL = [
  { type: "http", url: `http://${HOOK}/hook`, method: "POST", text: "up for {uptime} s" },
  { type: "event", name: "soak" },
];
const RULES = [
  { id: "often", when: { type: "interval", seconds: 420 }, then: TELL },
  { id: "dawn", when: { type: "sun", event: "sunrise", offset: -20, catchUp: true }, then: TELL },
];
/** Each by itself, so that a board that lacks one takes the others. */
const SETTINGS = [
  { time: { latitude: 52.5, longitude: 13.4 } },
  { tariff: { price: 0.3, currency: "EUR", rates: "mon-fri 07:00-23:00 0.35" } },
  { alarmRecords: { enabled: true, interval: 300 } },
  { threshold1: { entity: "voltage", limit: 235, hysteresis: 1 } },
];

/** By entity, without its number. */
const COMMANDS: Readonly<Record<string, readonly string[]>> = {
  cover: ["open", "close", "40", "75"],
  climate: ["heat", "off"],
  relay: ["ON", "OFF"],
  level: ["0", "1", "3"],
  vacuum: ["start", "pause", "return"],
};

/** Puts to work all that the board has. */
export function setUp(life: Life): void {
  life.rig.network.servers.set(HOOK, (socket) => {
    const answer = life.pick(HOOK_ANSWERS);
    socket.send(answer);
    if (answer) socket.hangUp();
  });
  for (const patch of SETTINGS) life.ask("PATCH", "/settings", patch);
  for (const { path, body } of workload()) life.ask("POST", path, body);
  for (const rule of RULES) life.must("POST", "/rules", rule);
}

function command(life: Life, id: string): void {
  const { relays, profile } = life.rig.device.board;
  const before = relays.map(({ moves }) => moves);
  const payload = life.pick(COMMANDS[id.replace(/\d+$/, "")]!);
  life.publish(id, payload);
  if (!id.startsWith("relay")) return;
  const number = Number(id.slice(5) || 1);
  const own = [number, ...(profile.interlock ?? []).filter((group) => group.includes(number)).flat()];
  life.rig.advance(1000);
  life.check(relays[number - 1]!.closed === (payload === "ON"), `${id} did not go ${payload}`);
  life.check(
    relays.every(({ moves }, index) => moves === before[index] || own.includes(index + 1)),
    `another relay moved with ${id}`,
  );
}

function changeLoad({ rig: { device }, random }: Life): void {
  const { maxCurrent = 16, maxPower = 3680 } = device.board.profile.limits;
  const most = Math.min(0.85 * maxCurrent, maxPower / 260) / device.mains.count;
  device.mains.load = { voltage: 215 + 30 * random(), current: most * random() ** 2, powerFactor: 0.9 };
}

function changePrices(life: Life): void {
  const price = (): number => LOWEST_PRICE + life.below(1000 * (HIGHEST_PRICE - LOWEST_PRICE)) / 1000;
  const list = { start: "today", minutes: 60, prices: Array.from({ length: 48 }, price) };
  life.pick([
    () => life.publish("price", String(price())),
    () => life.publish("prices", JSON.stringify(list)),
    () => life.must("POST", "/prices", list),
    () => life.must("DELETE", "/prices"),
  ])();
}

/** The relay is off and the date right when `begin` is called. It must then be on once, for `minutes` to within `slackSeconds`. */
function timed(
  life: Life,
  begin: (inMinutes: (count: number) => string) => number,
  end: () => void,
  slackSeconds = 3,
): Happening {
  const { rig } = life;
  const inMinutes = (count: number): string =>
    new Date(life.epochMs + count * MINUTE_MS).toISOString().slice(11, 16);
  return {
    outputs: "free",
    run(): void {
      const relay = rig.device.board.relays[0]!;
      life.must("POST", "/time", { epochMs: life.epochMs });
      life.must("POST", "/state", { relay: false });
      rig.advance(1000);
      const { moves } = relay;
      const minutes = begin(inMinutes);
      let seconds = 0;
      // It needs no network for this.
      rig.device.wifi.up = life.random() < 0.5;
      for (let left = 60 * (minutes + 4); left > 0; left--, rig.advance(1000)) seconds += +relay.closed;
      rig.device.wifi.up = true;
      life.check(
        relay.moves === moves + 2 && Math.abs(seconds - 60 * minutes) <= slackSeconds,
        `the relay moved ${relay.moves - moves} times, and was on for ${seconds} s of ${60 * minutes}`,
      );
      while (rig.device.wifi.reach !== "yes") rig.advance(1000);
      end();
    },
  };
}

export function uses(life: Life): Happenings {
  const { rig } = life;
  const { board } = rig.device;
  const entities = life.must<{ id: string; writable: boolean }[]>("GET", "/entities");
  const writable = entities.flatMap(({ id, writable }) => (writable ? [id] : []));
  const commanded = writable.filter((id) => id.replace(/\d+$/, "") in COMMANDS);
  const inputs = entities.filter(({ id }) => /^input\d*$/.test(id)).length;
  const hasRelay = writable.includes("relay");
  const setRelay = (value: boolean): JsonObject => ({ type: "set", entity: "relay", value });
  const plan = (cheapest: JsonObject): unknown => life.must("PATCH", "/settings", { cheapest });
  return {
    command: commanded.length > 0 && { outputs: "free", run: () => command(life, life.pick(commanded)) },
    retainedCommand: {
      run: () => Object.entries(COMMANDS).forEach(([id, all]) => life.publish(id, life.pick(all), true)),
    },
    load: !board.fan && { run: () => changeLoad(life) },
    prices: writable.includes("price") && { run: () => changePrices(life) },
    rename: {
      run() {
        const names = { [life.pick(["uptime", "signal"])]: life.pick(["Kettle", "Süd „2“", null]) };
        life.must("PATCH", "/settings", { names });
      },
    },
    restore: { run: () => void life.must("POST", "/restore", life.must("GET", "/backup")) },
    wallSwitch: inputs > 0 && {
      outputs: "free",
      run() {
        for (let flips = 0; flips < 6; flips++)
          life.bench("/bench/input", { input: 1 + life.below(inputs), on: life.random() < 0.5 });
      },
    },
    touch: life.hasKey("touch") && { outputs: "free", run: () => void life.bench("/bench/touch") },
    gateRemote: life.bench("/bench/gate") && { run: () => void life.bench("/bench/gate", { remote: true }) },
    countdown:
      writable.includes("countdown") &&
      timed(
        life,
        () => (life.publish("countdown", "120"), 2),
        () => {},
      ),
    schedule:
      hasRelay &&
      timed(
        life,
        (inMinutes) => {
          const then = [setRelay(true), { type: "delay", seconds: 60 }, setRelay(false)];
          life.must("POST", "/rules", { id: "once", when: { type: "time", at: inMinutes(2) }, then });
          return 1;
        },
        () => life.must("DELETE", "/rules?id=once"),
      ),
    cheapest:
      hasRelay &&
      timed(
        life,
        (inMinutes) => (
          plan({ minutes: 3, unbroken: true, deadline: inMinutes(6), earliest: inMinutes(-60) }),
          3
        ),
        () => plan({ minutes: 0 }),
        // A plan is in whole minutes, and leaves a rest of up to 10 s undone.
        10,
      ),
  };
}
