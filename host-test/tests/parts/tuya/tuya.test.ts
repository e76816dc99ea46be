import assert from "node:assert/strict";
import { test } from "node:test";
import { numberPoint } from "../../../board/parts/tuya/mcu.js";
import { startRig, unpoweredRig } from "../../support/rig.js";

const PINS = { rx: 4, tx: 5 };
const entity = (dp, type, kind, more) => ({ dp, type, kind, id: `dp${dp}`, name: `Point ${dp}`, ...more });

function start(profile, prepare = () => {}, settings) {
  const rig = unpoweredRig({ profile, settings });
  const { mcu } = rig.board.tuya;
  prepare(mcu);
  rig.device.powerOn();
  rig.advance(5000 - rig.device.clock.now);
  /** What the module sends in the next half second. */
  const answers = (act) => {
    mcu.heard.length = 0;
    act();
    rig.advance(500);
    return mcu.heard.map(({ command, data }) => [command, ...data]);
  };
  return { rig, mcu, answers };
}

const commands = (mcu) =>
  [...new Set(mcu.heard.map(({ command }) => command))].filter((code) => code !== 0x1c);

for (const baud of [9600, 115200])
  test(`at ${baud} baud: the handshake, heartbeats, and the MCU's state is taken without a write`, () => {
    const { rig, mcu } = start("fan-tuya", (mcu) => {
      mcu.line.format = { baud };
      mcu.points.set(1, numberPoint("bool", 1)).set(3, numberPoint("value", 7));
    });
    assert.deepEqual(commands(mcu), [0, 1, 2, 3, 8]);
    const { active, speed, mode, mcu: online } = rig.state();
    assert.deepEqual([active, speed, mode, online, mcu.network], [true, 7, "normal", true, 4]);
    assert.equal(rig.ok("GET", "/data-points").baud, baud);
    mcu.heard.length = 0;
    rig.advance(60_000);
    assert.deepEqual([mcu.heard.filter(({ command }) => command === 0).length, mcu.writes], [4, 0]);
  });

test("the network state follows Wi-Fi, the MCU's version, and its working mode", () => {
  const { rig, mcu } = start("fan-tuya", (mcu) => (mcu.version = 0));
  assert.equal(mcu.network, 3);
  rig.device.wifi.up = false;
  rig.advance(5000);
  assert.equal(mcu.network, 2);
  assert.deepEqual(commands(start("fan-tuya", (mcu) => (mcu.modulePins = [14, 0])).mcu), [0, 1, 2, 8]);
});

test("each request of the MCU is answered", () => {
  const { rig, mcu, answers } = start("thermostat-tuya", undefined, { time: { zone: "CET-1" } });
  rig.ok("POST", "/time", { epochMs: Date.UTC(2027, 0, 9, 23, 30, 5) });
  rig.advance(100);
  assert.deepEqual(mcu.time, [27, 1, 10, 0, 30, 5, 7]);
  const ask = (command, data) => answers(() => mcu.send(command, data));
  assert.deepEqual(ask(0x0c), [[0x0c, 1, 27, 1, 9, 23, 30, 5]]);
  assert.deepEqual(ask(0x24), [[0x24, 256 - 58]]);
  assert.deepEqual(ask(0x0e), [[0x0e, 1, 84]]);
  assert.deepEqual(ask(0x2b), [[0x2b, 4]]);
  assert.deepEqual(ask(0x34, [4]), [[0x34, 4, 0]]);
  assert.deepEqual(ask(0x22, [5, 1, 0, 1, 1]), [[0x23, 1]]);
  assert.equal(rig.state().eco, true);
});

test("a reset request starts the setup, once; a profile can ignore it", () => {
  const { rig, mcu, answers } = start("fan-tuya");
  assert.deepEqual(answers(() => mcu.send(5, [1]))[0], [5]);
  rig.advance(5000);
  const { boots } = rig.device;
  assert.deepEqual([mcu.network, !!rig.device.wifi.accessPoint], [1, true]);
  mcu.send(4);
  rig.advance(5000);
  assert.equal(rig.device.boots, boots);

  const other = start({ tuya: { ...PINS, reset: "ignore" } });
  assert.deepEqual(
    other.answers(() => other.mcu.send(4)),
    [[4]],
  );
  other.rig.advance(5000);
  assert.equal(other.mcu.network, 4);
});

test("an MCU that restarts is greeted again; one that is silent is a fault, and takes no command", () => {
  const { rig, mcu } = start("fan-tuya");
  rig.set({ active: true, light: true });
  rig.advance(1000);
  rig.board.tuya.losePower();
  rig.advance(16_000);
  assert.deepEqual([rig.state().active, mcu.network, mcu.writes], [false, 4, 2]);

  mcu.silent = true;
  rig.advance(19_000);
  assert.deepEqual([rig.state().fault, rig.state().mcu, rig.state().light], [true, false, null]);
  for (const command of [{ active: true }, { light: false }]) {
    const { status, body } = rig.call("POST", "/state", command);
    assert.deepEqual([status, body.error], [503, "mcu: it does not answer"]);
  }
  mcu.silent = false;
  rig.advance(4000);
  const { fault, light, active } = rig.state();
  assert.deepEqual([fault, light, active, mcu.writes], [false, true, false, 2]);
});

test("a command writes only its own data point, once, and one that is not taken is undone", () => {
  const { rig, mcu, answers } = start("fan-tuya");
  assert.deepEqual(
    answers(() => rig.board.fan.usePanel({ running: true, speed: 4, reverse: true })),
    [],
  );
  assert.deepEqual([rig.state().level, rig.state().direction], [4, 1]);
  assert.deepEqual(
    answers(() => rig.set({ speed: 9 })),
    [[6, 3, 2, 0, 4, 0, 0, 0, 9]],
  );
  mcu.locked = true;
  rig.set({ speed: 2, light: true });
  rig.advance(2000);
  assert.deepEqual([rig.state().speed, rig.state().light, mcu.writes], [9, false, 3]);
});

test("a speed can be an enum or scaled", () => {
  for (const [speed, raw] of [
    [{ dp: 3, type: "enum" }, 2],
    [{ dp: 3, scale: 0.04 }, 75],
  ]) {
    const { rig, mcu } = start({ tuya: { ...PINS, fan: { power: { dp: 1 }, speed, speeds: 4 } } });
    rig.set({ level: 3 });
    rig.advance(1000);
    assert.deepEqual([mcu.number(1), mcu.number(3), rig.state().level], [1, raw, 3]);
  }
});

test("all six types map both ways, and a long raw value is written in pieces", () => {
  const entities = [
    entity(1, "raw", "text"),
    entity(2, "bool", "switch"),
    entity(3, "value", "number", { scale: "0,1", min: -20, max: 20 }),
    entity(4, "string", "text"),
    entity(5, "enum", "select", { names: ["low", "High"] }),
    entity(6, "bitmap", "binary_sensor", { mask: 4 }),
    entity(6, "bitmap", "sensor", { id: "bits" }),
  ];
  const { rig, mcu } = start({ tuya: { ...PINS, entities } });
  const values = { dp1: "55aa".repeat(63), dp2: true, dp3: -12.3, dp4: "Küche", dp5: "High" };
  rig.set({ ...values, dp5: "high" });
  mcu.change(6, numberPoint("bitmap", 0x80000004));
  rig.advance(2000);
  assert.deepEqual(rig.state(), { ...rig.state(), ...values, dp6: true, bits: 0x80000004 });
  assert.deepEqual([mcu.points.get(1).bytes.length, mcu.number(3), mcu.number(5)], [126, -123, 1]);
  assert.match(rig.call("POST", "/state", { dp1: "abc" }).body.error, /dp1: must be pairs of hex/);

  mcu.change(1, { type: "raw", bytes: Array(1024).fill(1) });
  mcu.change(7, { type: "raw", bytes: Array(1024).fill(2) });
  mcu.change(5, numberPoint("enum", 9));
  mcu.change(2, numberPoint("value", 5));
  rig.advance(3000);
  assert.deepEqual([rig.state().dp1, rig.state().dp5], [`${"01".repeat(124)}...`, null]);
  assert.deepEqual(rig.ok("GET", "/data-points").unmapped.slice(-2), [
    { dp: 7, type: "raw", value: "02".repeat(256), bytes: 1024 },
    { dp: 2, type: "value", value: 5, bytes: 4 },
  ]);
});

test("a frame that is cut short does not hold up the next", () => {
  const { rig, mcu } = start("fan-tuya");
  mcu.line.send(Uint8Array.of(0x55, 0xaa, 3, 7, 3, 0, 9));
  mcu.change(9, numberPoint("bool", 1));
  rig.advance(500);
  assert.deepEqual([rig.state().light, rig.ok("GET", "/data-points").errors], [true, 1]);
});

test("a climate's mode is the power and the mode together", () => {
  const climate = {
    power: { dp: 1 },
    target: { dp: 2 },
    mode: { dp: 4, names: ["cool", "heat"] },
    action: { dp: 5, names: ["heating", "idle"] },
  };
  const { rig, answers } = start({ tuya: { ...PINS, climate } });
  const written = (change) =>
    answers(() => rig.set({ climate: change })).map((frame) => [frame[1], frame.at(-1)]);
  rig.device.mains.celsius = 15;
  assert.deepEqual(written({ target: 24, mode: "heat" }), [
    [1, 1],
    [4, 1],
    [2, 24],
  ]);
  assert.deepEqual(rig.state().climate, { mode: "heat", target: 24, current: null, action: "heating" });
  assert.deepEqual(written({ mode: "off", target: 10 }), [
    [2, 10],
    [1, 0],
  ]);
  assert.deepEqual(rig.state().climate, { mode: "off", target: 10, current: null, action: "off" });
});

test("a bad mapping is refused with its cause, and the largest one is stored", () => {
  const rig = startRig({ profile: "fan-tuya" });
  for (const [entities, error] of [
    [[entity(1, "raw", "switch")], /\[0\].type: a switch takes bool/],
    [[entity(1, "enum", "select")], /\[0\].names: needs one or more/],
    [[entity(1, "value", "number")], /needs a min/],
    [[entity(1, "enum", "number", { min: 0, max: 300 })], /does not fit the type enum/],
    [[entity(1, "bool", "switch", { id: "Restart" })], /restart is taken/],
    [[entity(1, "bool", "switch"), entity(1, "bool", "sensor")], /\[1\].id: dp1 is taken/],
  ])
    assert.match(rig.call("PUT", "/profile", { tuya: { ...PINS, entities } }).body.error, error);
  assert.match(rig.call("PUT", "/profile", { tuya: PINS, uart: { rx: 18 } }).body.error, /only free UART/);
  const entities = Array.from({ length: 16 }, (_, index) =>
    entity(index + 1, "value", "number", { min: 0, max: 100, scale: 0.1, unit: "%" }),
  );
  rig.ok("PUT", "/profile", { tuya: { ...PINS, entities } });
  rig.advance(5000);
  assert.ok("dp16" in rig.state());
});

test("with the button locked or its reset off, only three requests just after power-on reset", () => {
  for (const button of [{ locked: true }, { resetHold: 0 }]) {
    const { rig, mcu } = start("fan-tuya", undefined, { button });
    const resetsAfter = (requests) => {
      for (let count = 0; count < requests; count++) {
        mcu.send(4);
        rig.advance(5000);
      }
      return !!rig.device.wifi.accessPoint;
    };
    rig.advance(60_000);
    assert.equal(resetsAfter(3), false);
    rig.powerCut();
    assert.deepEqual([resetsAfter(2), resetsAfter(1)], [false, true]);
  }
});
