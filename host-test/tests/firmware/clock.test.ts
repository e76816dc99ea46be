import assert from "node:assert/strict";
import { test } from "node:test";
import { Clock } from "../../../modules/core/time/clock.js";
import { Boot } from "../../board/boot.js";
import { VirtualClock } from "../../board/clock.js";

function everySecond(job = () => {}) {
  const time = new VirtualClock();
  const errors = [];
  const clock = new Clock(new Boot(time, assert.ifError).timers, (error) => errors.push(error));
  const runs = [];
  const timer = clock.every(1000, () => job(runs.push(time.now)));
  return { time, clock, runs, timer, errors };
}

test("after a long turn a repeating timer runs once, and then keeps its period", () => {
  for (const stallMs of [700, 1499, 1500, 2450, 14_000]) {
    const { time, runs } = everySecond();
    time.advance(1500);
    time.stall(stallMs);
    time.advance(2000);
    const end = 1500 + stallMs;
    assert.deepEqual(runs, [1000, end, end + 1000, end + 2000]);
  }
});

test("runs that are a little late do not add up to a drift, also where the ticks wrap", () => {
  const { time, runs } = everySecond();
  for (let second = 1; second <= 200; second++) {
    time.advance(second * 1000 - 1 - time.now);
    time.stall(1 + (second % 100));
  }
  time.advance(0);
  assert.deepEqual([runs.length, runs.at(-1)], [200, 200_000]);
});

test("no two runs are closer than nine tenths of the period", () => {
  const { time, runs } = everySecond();
  for (let turn = 0; turn < 2000; turn++) {
    time.stall((turn * 37) % 2300);
    time.advance((turn * 91) % 1700);
  }
  assert.ok(runs.length > 2000);
  assert.ok(runs.slice(1).every((at, index) => at - runs[index] >= 900));
});

test("a timer that has been late can be cancelled, also by its own job", () => {
  for (const byItself of [false, true]) {
    const { time, clock, runs, timer } = everySecond((count) => byItself && count > 1 && clock.cancel(timer));
    for (let turn = 0; turn < 2; turn++) {
      time.stall(3500);
      time.advance(0);
    }
    if (!byItself) clock.cancel(timer);
    time.advance(10_000);
    assert.deepEqual(runs, [3500, 7000]);
  }
});

test("a job that takes long and then throws keeps its timer", () => {
  const { time, runs, errors } = everySecond((count) => {
    if (count > 1) return;
    time.stall(4200);
    throw new Error("slow");
  });
  time.advance(7000);
  assert.deepEqual([runs, errors.length], [[1000, 5200, 6200], 1]);
});

test("a boot's timers end with it, also those that the firmware gave an owner", () => {
  const time = new VirtualClock();
  const boot = new Boot(time, assert.ifError);
  let entries = 0;
  boot.run = () => entries++;
  new Clock(boot.timers, assert.ifError).every(1000, () => {}, {});
  time.advance(1000);
  boot.end();
  time.advance(5000);
  assert.equal(entries, 1);
});
