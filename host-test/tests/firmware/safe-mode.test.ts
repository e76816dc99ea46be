import assert from "node:assert/strict";
import { test } from "node:test";
import { IMAGE, startFirmware } from "../../../modules/firmware.js";
import { entitiesOf } from "../support/discovery-rules.js";
import { ONLINE_MS, RIG_ID, RIG_TOPIC, startRig, unpoweredRig } from "../support/rig.js";

function crash(rig, times, uptime = 5000) {
  for (let count = 0; count < times; count++) {
    rig.device.crash("no such thing");
    rig.advance(uptime);
  }
}

const stepOf = (rig) => rig.ok("GET", "/info").safeModeStep;

test("five failed boots drop what is optional, and keep the meter, protection and the broker", () => {
  const rig = startRig({ settings: { protection: { maxPower: 1000 } } });
  rig.set({ relay: true });
  crash(rig, 4);
  assert.deepEqual([stepOf(rig), rig.state().safe_mode], [0, false]);
  crash(rig, 1);
  const { safe_mode, voltage, energy_today } = rig.state();
  assert.deepEqual([stepOf(rig), safe_mode, voltage, energy_today, rig.relay.moves], [1, true, 230, 0, 1]);
  assert.equal(rig.broker.retained.get(`${RIG_TOPIC}/safe_mode`), "ON");
  assert.deepEqual([rig.device.ble.released, rig.device.lan.advertised], [true, undefined]);
  rig.load({ current: 10 });
  rig.advance(10_000);
  assert.deepEqual([rig.relay.closed, rig.state().protection], [false, "overpower"]);
});

test("Home Assistant is not told to drop the entities that the first step lacks", () => {
  const rig = startRig();
  crash(rig, 5);
  rig.advance(31 * 60_000);
  const lists = rig.sent(`${RIG_ID}/config`).map((text) => entitiesOf(JSON.parse(text)));
  assert.ok(lists.some(({ ble_pair }) => ble_pair.avty_t));
  for (const list of lists) for (const id in list) assert.ok(list[id].uniq_id, `${id} was removed`);
  assert.deepEqual([stepOf(rig), lists.at(-1).ble_pair.p], [0, "button"]);
});

test("three more leave a device that serves and leaves its relay alone, for half an hour", () => {
  const rig = startRig();
  rig.set({ relay: true });
  crash(rig, 7);
  assert.equal(stepOf(rig), 1);
  crash(rig, 1);
  const { safe_mode, fault, power } = rig.state();
  assert.deepEqual(
    [stepOf(rig), safe_mode, fault, power, rig.broker.client],
    [2, true, true, undefined, undefined],
  );
  assert.equal(rig.configure({ mqtt: { url: "other" } }).mqtt.url, "mqtt://other:1883");
  rig.advance(31 * 60_000);
  assert.deepEqual([stepOf(rig), rig.state().voltage, rig.relay.moves], [0, 230, 1]);
});

test("a step that lasts a minute is not left for the next by later crashes", () => {
  const rig = startRig();
  crash(rig, 4);
  crash(rig, 10, 61_000);
  assert.equal(stepOf(rig), 1);
});

test("a record of any earlier release counts on", () => {
  for (const [data, step] of [
    [{ failures: 4, abort: "full" }, 1],
    [{ failures: 40 }, 2],
    [{ failures: "many" }, 0],
  ]) {
    const rig = startRig();
    rig.device.storage.openStore().write("boot", Buffer.from(JSON.stringify({ version: 1, data })));
    rig.device.reset("panic");
    assert.equal((rig.advance(5000), stepOf(rig)), step);
  }
});

/** Boots, and resets the chip whenever the firmware touches `name` of that part of the platform. */
function startFaulty(profile, part, name) {
  const rig = unpoweredRig({ profile, settings: { esphome: { key: btoa("k".repeat(32)) } } });
  const { device } = rig;
  const powerOn = device.powerOn.bind(device);
  const start = (platform) => {
    const inner = part ? platform[part] : platform;
    const trap = () => platform.timers.set(() => device.reset("panic"), 0, 0);
    const faulty = new Proxy(inner[name], {
      apply: (target, self, parameters) => (trap(), Reflect.apply(target, self, parameters)),
      construct: (target, parameters) => (trap(), new target(...parameters)),
    });
    startFirmware(
      part ? { ...platform, [part]: { ...inner, [name]: faulty } } : { ...platform, [name]: faulty },
    );
  };
  device.powerOn = (_start, reason) => powerOn(start, reason);
  device.powerOn();
  rig.advance(120_000);
  return rig;
}

for (const [profile, part, name, step] of [
  ["plug-bl0940", "ble", "startPeripheral", 1],
  ["plug-bl0940", "lan", "advertise", 1],
  [{ infrared: { pin: 4 } }, "io", "Infrared", 1],
  ["plug-bl0940", "network", "MQTT", 2],
  ["plug-bl0940", "lan", "askTime", 2],
  ["plug-bl0940", "io", "PWM", 2],
  ["plug-bl0940", "io", "Serial", 2],
  ["plug-bl0940", undefined, "openFlash", 2],
  ["meter-dsmr", "io", "Serial", 2],
  ["fan-tuya", "io", "Serial", 2],
  ["fan-maxxfan", "io", "I2C", 2],
  ["thermostat", "io", "Analog", 2],
])
  test(`${profile.infrared ? "infrared" : profile}: a crash at each use of ${name} ends in step ${step}`, () => {
    const rig = startFaulty(profile, part, name);
    assert.deepEqual([stepOf(rig), rig.device.boots], [step, step === 1 ? 6 : 9]);
  });

test("every kind of board keeps all its entities but Bluetooth's in the first step", () => {
  for (const profile of IMAGE.catalog.genericIds) {
    const rig = startRig({ profile });
    const ids = () => (rig.advance(15_000), Object.keys(rig.state()).sort());
    const before = ids().filter((id) => !id.startsWith("ble_"));
    crash(rig, 5);
    assert.deepEqual([stepOf(rig), ids()], [1, before], profile);
  }
});

test("a thermostat heats on in the first step, and is off in the second", () => {
  const rig = startRig({ profile: "thermostat-esp32" });
  rig.device.mains.celsius = 15;
  rig.set({ climate: { mode: "heat", target: 22 } });
  rig.advance(600_000);
  crash(rig, 5);
  assert.deepEqual([rig.state().climate.action, rig.relay.moves], ["heating", 1]);
  crash(rig, 3);
  assert.deepEqual([rig.relay.closed, rig.relay.moves], [false, 2]);
  assert.ok(rig.call("POST", "/state", { relay: true }).status >= 400);
});

test("the second step holds a cover's and a fan's outputs off, also through another crash", () => {
  for (const [profile, command, levels] of [
    ["cover", { cover: "open" }, [0, 0]],
    [{ fan: { driver: "taps", taps: [{ pin: 4 }, { pin: 5, inverted: true }] } }, { active: true }, [0, 1]],
    [{ fan: { driver: "pwm", pin: 4, inverted: true } }, { active: true }, [1, undefined]],
  ]) {
    const rig = startRig({ profile });
    crash(rig, 7);
    rig.set(command);
    rig.advance(10_000);
    crash(rig, 1, ONLINE_MS);
    assert.equal(stepOf(rig), 2);
    rig.device.reset("watchdog");
    assert.deepEqual(
      [4, 5].map((pin) => rig.board.pins.level(pin)),
      levels,
    );
  }
});
