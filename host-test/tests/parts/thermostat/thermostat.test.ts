import assert from "node:assert/strict";
import { test } from "node:test";
import { failing, startFallible } from "../../support/failing.js";
import { contacts } from "../../support/relay-boards.js";
import { startRig } from "../../support/rig.js";

const MINUTE = 60_000;

function startThermostat(celsius, climate, thermostat = {}, profile = "thermostat") {
  const rig = startRig({
    profile,
    settings: { thermostat, time: { server: "", zone: "CET-1CEST,M3.5.0,M10.5.0/3" } },
  });
  const at = (degrees, ms = 2 * MINUTE) => {
    rig.device.mains.celsius = degrees;
    rig.advance(ms);
    return rig.relay.closed;
  };
  at(celsius, 2000);
  rig.set({ climate });
  return Object.assign(rig, { at });
}

test("it heats with hysteresis, and a cooler does the opposite", () => {
  const temperatures = [20.7, 20.3, 21.3, 21.7, 20.7, 20.3];
  const heater = startThermostat(21, { mode: "heat", target: 21 });
  assert.deepEqual(
    temperatures.map((celsius) => heater.at(celsius)),
    [false, true, true, false, false, true],
  );
  assert.deepEqual(heater.state().climate, { mode: "heat", target: 21, current: 20.3, action: "heating" });
  const cooler = startThermostat(
    21,
    { mode: "Cool", target: "21,0" },
    {},
    { relays: [{ pin: 5 }], ntc: { analog: 32 }, thermostat: { mode: "cool" } },
  );
  assert.deepEqual(
    temperatures.map((celsius) => cooler.at(celsius)),
    [false, false, false, true, true, false],
  );
});

test("the shortest times hold, through a change of mode and a power cut too, but off is at once", () => {
  const rig = startThermostat(15, { mode: "heat" }, { minOnTime: 300, minOffTime: 600 });
  assert.deepEqual(
    [rig.at(25, 295_000), rig.at(25, 10_000), rig.at(15, 590_000), rig.at(15, 10_000)],
    [true, false, false, true],
  );
  assert.equal(rig.set({ climate: "off" }).climate.action, "off");
  assert.equal(rig.relay.closed, false);
  rig.set({ climate: "heat" });
  assert.deepEqual([rig.at(15, 590_000), rig.at(15, 15_000)], [false, true]);
  rig.powerCut();
  assert.deepEqual([rig.at(15, 590_000), rig.at(15, 15_000)], [false, true]);
  rig.set({ climate: "off" });
  rig.powerCut();
  assert.equal(rig.at(15, 60 * MINUTE), false);
});

test("a restart does not click, and nothing but the thermostat switches its relay", () => {
  const rig = startThermostat(15, { mode: "heat" });
  rig.set({ restart: true });
  rig.advance(5 * MINUTE);
  assert.deepEqual([rig.device.boots, rig.relay.moves], [2, 1]);
  for (const [body, reason] of [
    [{ relay: false }, /relay: is read-only/],
    [{ climate: { mode: "cool" } }, /climate.mode: must be one of off, heat/],
    [{ climate: { mode: "off", target: 99 } }, /climate.target: must be a number from 5 to 35/],
    [{ climate: { current: 3 } }, /read-only/],
    [{ "climate.fanMode": "low" }, /has no "fanMode"/],
  ])
    assert.match(rig.call("POST", "/state", body).body.error, reason);
  assert.equal(rig.relay.moves, 1);
  rig.press(100);
  rig.advance(500);
  assert.deepEqual([rig.state().climate.mode, rig.relay.closed], ["off", false]);
});

test("a broken thermistor opens the relay at once", () => {
  for (const fault of ["open", "short"]) {
    const rig = startThermostat(-15, { mode: "heat" }, { minOnTime: 600 });
    assert.equal(rig.relay.closed, true);
    rig.board.thermistor.fault = fault;
    assert.equal(rig.at(-15, 2100), false);
    assert.deepEqual([rig.state().climate.current, rig.state().fault], [null, true]);
  }
});

test("an MQTT topic is the sensor until it goes stale; retained and senseless messages do not count", () => {
  const rig = startThermostat(30, { mode: "heat" }, { topic: "hall/temp", staleAfter: 300 });
  const after = (text, ms, retain) => {
    if (text) rig.broker.send("hall/temp", text, retain);
    return rig.at(30, ms);
  };
  assert.deepEqual(
    [
      after("12", 5000, true),
      after("17,5", 5000),
      after("", 290_000),
      after("", 10_000),
      after('{"temperature":16.2}', 2 * MINUTE),
      after("-127", 2000),
      after("15", 2 * MINUTE),
      after("unavailable", 2000),
    ],
    [false, true, true, false, true, false, true, false],
  );
});

test("a trip holds the heater off until it is reset", () => {
  const profile = {
    relays: [{ pin: 5 }],
    ntc: { analog: 32 },
    limits: { maxTemperature: 30 },
    thermostat: { max: 60 },
  };
  const rig = startThermostat(20, { mode: "heat", target: 50 }, {}, profile);
  assert.deepEqual([rig.at(35), rig.at(20, 10 * MINUTE)], [false, false]);
  rig.set({ reset_protection: true });
  assert.equal(rig.at(20), true);
});

test("a week with no network, over the start of summer time: the room follows the schedule", () => {
  const rig = startThermostat(17, { mode: "heat", target: 17 });
  const start = Date.UTC(2027, 2, 24, 23);
  for (const [at, target, days] of [
    ["06:00", 21, ["mon", "tue", "wed", "thu", "fri"]],
    ["08:00", 22, ["sat", "sun"]],
    ["22:00", 17],
  ])
    rig.ok("POST", "/rules", {
      id: `to-${target}`,
      when: { type: "time", at, days },
      then: [{ type: "set", entity: "climate.target", value: target }],
    });
  rig.ok("POST", "/time", { epochMs: start });
  rig.device.wifi.up = false;
  const berlin = new Intl.DateTimeFormat("en-GB", {
    timeZone: "Europe/Berlin",
    weekday: "short",
    hour: "numeric",
    minute: "numeric",
  });
  let [room, previous, changedAt] = [17, 17, 0];
  for (let minute = 1; minute <= 7 * 1440; minute++) {
    // The heater gives 6 °C an hour, and the room loses a tenth of its lead over 5 °C outside.
    room += (rig.at(room, MINUTE) ? 0.1 : 0) - (room - 5) / 600;
    const [day, time] = berlin.format(start + minute * MINUTE).split(" ");
    const [from, warm] = day.startsWith("S") ? ["08:00", 22] : ["06:00", 21];
    const wanted = time >= from && time < "22:00" ? warm : 17;
    if (wanted !== previous) [previous, changedAt] = [wanted, minute];
    if (minute === changedAt + 2) assert.equal(rig.relay.closed, wanted > 17, `${day} ${time}`);
    if (minute - changedAt > (wanted > 17 ? 80 : 240))
      assert.ok(Math.abs(room - wanted) < 0.8, `${day} ${time}: ${room}`);
  }
  assert.equal(rig.device.boots, 1);
});

test("a message with no usable temperature neither replaces the last one nor keeps it fresh", () => {
  for (const text of [
    '{"battery":100}',
    '{"temperature":null}',
    '{"temperature":6553.5}',
    '{"temper',
    "",
    "999",
  ]) {
    const rig = startThermostat(30, { mode: "heat" }, { topic: "room", staleAfter: 300 });
    rig.broker.send("room", '{"battery":100,"temperature":18.2}');
    rig.advance(200_000);
    rig.broker.send("room", text);
    assert.deepEqual(
      [rig.at(30, 95_000), rig.state().climate.current, rig.state().fault],
      [true, 18.2, false],
      text,
    );
    assert.equal(rig.at(30, 10_000), false, text);
  }
});

test("the temperature is found under the usual keys, or under the one that is set", () => {
  const two = { "DS18B20-1": { Temperature: 40 }, "DS18B20-2": { Temperature: 17.5 } };
  for (const [message, key, current] of [
    [{ id: 0, tC: 17.5, tF: 63.5 }, "", 17.5],
    [{ AM2301: { Temperature: 63.5 }, ESP32: { Temperature: 120 }, TempUnit: "F" }, "", 17.5],
    [two, "", null],
    [two, "ds18b20-2.temperature", 17.5],
    [{ temperature: 30, floor: "17,5" }, "floor", 17.5],
    [{ temperature: 30 }, "floor", null],
  ]) {
    const rig = startThermostat(30, { mode: "heat" }, { topic: "room", key });
    rig.broker.send("room", JSON.stringify(message));
    rig.advance(2000);
    assert.equal(rig.state().climate.current, current, JSON.stringify(message));
  }
});

test("a sensor that is no entity, or no thermometer, is named in the log and heats nothing", () => {
  for (const [sensor, cause] of [
    ["sensor.living_room", /sensor.living_room is no entity/],
    ["climate.current", /is the thermostat itself/],
    ["uptime", /uptime is in s, not/],
  ]) {
    const rig = startThermostat(15, { mode: "heat" });
    rig.configure({ thermostat: { sensor } });
    assert.equal(rig.at(15, 5000), false, sensor);
    assert.equal(rig.log.filter((line) => cause.test(line)).length, 1, sensor);
  }
});

test("the rest after the mode off outlasts a power cut", () => {
  const rig = startThermostat(15, { mode: "heat" }, { minOffTime: 600 });
  rig.set({ climate: "off" });
  rig.powerCut();
  rig.set({ climate: "heat" });
  assert.deepEqual([rig.at(15, 590_000), rig.at(15, 15_000)], [false, true]);
});

test("its temperature is a main sensor, and a plug's is diagnostic", () => {
  const category = (profile) =>
    startRig({ profile })
      .ok("GET", "/entities")
      .find(({ id }) => id === "temperature").category;
  assert.deepEqual(
    ["thermostat", "plug-bl0940", { relays: [{ pin: 4 }], ntc: { analog: 32 } }].map(category),
    [undefined, "diagnostic", "diagnostic"],
  );
});

test("a factory reset switches it off, even with a new target yet to be saved", () => {
  const rig = startThermostat(15, { mode: "heat" });
  rig.set({ climate: 25 });
  rig.ok("POST", "/reset");
  assert.equal(rig.at(15), false);
});

test("it takes no other relay when its own could not start", () => {
  const expanders = [{ chip: "mcp23017", sda: 21, scl: 22, address: 32 }];
  const relays = [{ pin: 0, expander: 1 }, { pin: 4 }];
  const rig = startFallible({ profile: { expanders, relays, ntc: { analog: 32 }, thermostat: {} } });
  rig.set({ climate: { mode: "heat", target: 35 } });
  rig.reboot(failing("expanders"));
  rig.advance(2 * MINUTE);
  assert.deepEqual(contacts(rig), [false, false]);
});
