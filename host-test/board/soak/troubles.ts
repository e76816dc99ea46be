/** What goes wrong around a device. */
import { encodeText } from "../../../modules/core/data/text.js";
import { IMAGE } from "../../../modules/firmware.js";
import { ONLINE_MS } from "../wifi.js";
import { MINUTE_MS, type Happenings, type Life } from "./life.js";

const FLIPS_PER_BYTE = 0.005;
const HANDSHAKE =
  "GET /ws HTTP/1.1\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n";
/** These need more than their path. */
const NOT_FETCHED = ["/ws", "/history"];
const PROBE_TROUBLES = [{ present: false }, { damaged: true }];

/** A power cut that falls on a write, if there is one soon. */
export function cutPower({ rig, random }: Life): void {
  const { device } = rig;
  device.storage.tear = { strikes: () => true, random };
  for (let second = 0; second < 30 && device.storage.tear; second++) rig.advance(1000);
  if (device.storage.tear) device.reset("power-on");
  device.storage.tear = undefined;
  rig.advance(ONLINE_MS);
}

function visit(life: Life, ms: number): void {
  const { rig } = life;
  const paths = IMAGE.routes.flatMap(({ method, path }) =>
    method === "GET" && !NOT_FETCHED.includes(path) ? [path] : [],
  );
  const socket = rig.connect();
  socket.stalled = life.random() < 0.5;
  socket.send(encodeText(HANDSHAKE));
  for (let count = 0; count < 6; count++) life.ask("GET", life.pick(paths));
  life.ask("GET", `/history?from=${Math.floor(life.epochMs / 1000) - 600}`);
  rig.advance(ms % MINUTE_MS);
  socket.hangUp();
}

function makeNoise({ rig, random }: Life): void {
  const { lines } = rig.device.board;
  for (const line of lines) line.noise = () => (random() < FLIPS_PER_BYTE ? 1 << (8 * random()) : 0);
  for (let burst = 0; burst < 20; burst++) {
    for (const line of lines) line.send(new Uint8Array(1 + 60 * random()).map(() => 256 * random()));
    rig.advance(Math.round(1500 * random()));
  }
  for (const line of lines) line.noise = undefined;
}

export function troubles(life: Life): Happenings {
  const { rig, random } = life;
  const { broker, device } = rig;
  const { board } = device;
  const outage = (set: (broken: boolean) => unknown, most = Infinity): { run(ms: number): void } => ({
    run(ms): void {
      set(true);
      rig.advance(ms % most);
      set(false);
    },
  });
  return {
    wifiOutage: outage((broken) => (device.wifi.up = !broken)),
    brokerOutage: outage((broken) => {
      broker.up = !broken;
      if (broken) broker.client?.drop();
    }),
    brokerStall: outage((broken) => {
      broker.stalled = broken;
      broker.client?.acknowledge();
    }),
    clients: { run: (ms) => visit(life, ms) },
    lineNoise: { run: () => makeNoise(life) },
    clockJump: {
      run() {
        const epochMs = life.epochMs + Math.round((random() - 0.5) ** 3 * 8 * 400 * 86_400_000);
        life.ask("POST", "/time", { epochMs });
      },
    },
    powerCut: { outputs: "free", boots: 1, run: () => cutPower(life) },
    crash: { boots: 1, run: () => (life.crash(), rig.advance(ONLINE_MS)) },
    expanderAway:
      board.expanders.length > 0 &&
      outage((broken) => board.expanders.forEach((each) => (each.silent = broken))),
    // A shift register wakes up with any outputs.
    expanderReset: !!board.profile.expanders?.every(({ chip }) => chip !== "74hc595") && {
      outputs: "return",
      run: () => life.pick(board.expanders).reset(),
    },
    spikes: life.hasKey("inputs") && outage((spikes) => life.bench("/bench/input", { spikes }), 5000),
    probeTrouble:
      life.bench("/bench/probe") &&
      outage((broken) =>
        life.bench("/bench/probe", broken ? life.pick(PROBE_TROUBLES) : { present: true, damaged: false }),
      ),
    mcuAway: life.bench("/bench/mcu") && outage((silent) => life.bench("/bench/mcu", { silent })),
    beam:
      life.bench("/bench/gate") &&
      outage((on) => life.bench("/bench/input", { input: "beam", on }), MINUTE_MS),
  };
}
