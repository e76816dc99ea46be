import assert from "node:assert/strict";
import { test } from "node:test";
import { assertHolds, startMeter } from "./support/meter-rig.js";
import { telegram } from "./support/utility-meter.js";

const kWh = (code, value) => `1-0:${code}(${value.toFixed(3).padStart(9, "0")}*kWh)`;

function startReader(tariff) {
  const rig = startMeter("dsmr");
  if (tariff) rig.configure({ tariff });
  return Object.assign(rig, {
    read(low, high, active = 1, gas = 100) {
      const lines = [kWh("1.8.1", low), kWh("1.8.2", high), `0-0:96.14.0(000${active})`];
      for (let count = 0; count < 7; count++) {
        rig.send(telegram(...lines, "0-1:24.1.0(003)", `0-1:24.2.1(270104120000W)(${gas.toFixed(3)}*m3)`));
        rig.advance(10_000);
      }
    },
    outage(hours) {
      rig.device.lan.epochMs += hours * 3_600_000;
      rig.powerCut();
    },
  });
}

test("today's and the month's energy and today's gas outlast a power cut, and turn at midnight", () => {
  const rig = startReader();
  rig.read(1000, 2000);
  rig.read(1001, 2000.5, 1, 100.25);
  rig.outage(11.9);
  rig.read(1001, 2000.5, 1, 100.25);
  assertHolds(rig.state(), { energy_today: 1.5, energy_month: 1.5, gas_today: 0.25 });
  rig.advance(300_000);
  rig.read(1002, 2000.5, 1, 100.75);
  assertHolds(rig.state(), { energy_today: 1, energy_yesterday: 1.5, energy_month: 2.5, gas_today: 0.5 });
});

test("each tariff has its price, also for what the meter counted during an outage", () => {
  const rig = startReader({ rates: "tariff 1 0.2; tariff 2 0.4" });
  rig.read(1000, 2000);
  rig.read(1001, 2000);
  rig.read(1001, 2000, 2);
  rig.read(1001, 2001, 2);
  assertHolds(rig.state(), { price: 0.4, cost_today: 0.6 });
  rig.outage(5);
  rig.read(1011, 2004, 1);
  assertHolds(rig.state(), { price: 0.2, cost_today: 3.8 });
  rig.outage(0);
  rig.read(1011, 2004, 1);
  assertHolds(rig.state(), { cost_today: 3.8 });
});

test("with prices by the time of day, an outage's energy is spread over it", () => {
  const rig = startReader({ price: 0.2, rates: "14:00-20:00 0.6" });
  rig.read(1000, 2000);
  rig.outage(4);
  rig.read(1010, 2000);
  assert.ok(Math.abs(rig.state().cost_today - 4) < 0.1, `${rig.state().cost_today}`);
});

test("today's gas has what an outage hid, and outlasts a wrong date and a new gas meter", () => {
  const rig = startReader();
  const readGas = (id, total) => {
    const lines = ["0-1:24.1.0(003)", `0-1:96.1.0(${id})`, `0-1:24.2.1(270104120000W)(${total}.000*m3)`];
    for (let count = 0; count < 7; count++) {
      rig.send(telegram(kWh("1.8.0", 5), ...lines));
      rig.advance(10_000);
    }
    return rig.state().gas_today;
  };
  assert.deepEqual([readGas(41, 100), readGas(41, 101)], [0, 1]);
  for (const epochMs of [Date.UTC(2029, 0), rig.device.lan.epochMs + rig.device.clock.now]) {
    rig.ok("POST", "/time", { epochMs });
    rig.advance(10_000);
  }
  assert.deepEqual([readGas(41, 102), readGas(42, 900)], [2, 2]);
  rig.outage(20);
  assert.equal(readGas(42, 905), 5);
});

test("a new price does not reach back to what a meter had yet to send", () => {
  const rig = startReader({ price: 1 });
  rig.read(1000, 2000);
  rig.advance(600_000);
  rig.set({ price: 5 });
  rig.read(1002, 2000);
  assert.ok(Math.abs(rig.state().cost_today - 2) < 0.05, `${rig.state().cost_today}`);
});

test("a tariff keeps its price through a short silence, an outage with export, and one with no date after it", () => {
  const rig = startReader({ price: 0.4, rates: "tariff 1 0.2" });
  const read = (low, high, exported, frames = 4) => {
    for (let count = 0; count < frames; count++) {
      rig.send(telegram(kWh("1.8.1", low), kWh("1.8.2", high), kWh("2.8.1", exported), "0-0:96.14.0(0001)"));
      rig.advance(10_000);
    }
    return rig.state().cost_total;
  };
  read(1000, 2000, 50);
  rig.advance(120_000);
  assert.equal(read(1001, 2000, 50, 7), 0.2);
  rig.outage(8);
  assert.equal(read(1001, 2020, 51, 7), 8.2);
  rig.device.lan.ntpAnswers = false;
  rig.outage(8);
  assert.equal(read(1001, 2030, 51, 14), 12.2);
});
