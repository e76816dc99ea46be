import assert from "node:assert/strict";
import { test } from "node:test";
import { Button } from "../../../drivers/io/button.js";
import { Clock } from "../../../modules/core/time/clock.js";
import { pollEdges } from "../../../modules/platform/esp32/pins/edges.js";
import { Boot } from "../../board/boot.js";
import { VirtualClock } from "../../board/clock.js";
import { startRig, unpoweredRig } from "../support/rig.js";

/** The lengths of the times for which a pin is not low. */
function pulsesOn({ clock, pins }, pin) {
  const lengths = [];
  let since;
  pins.watch(pin, () => {
    if (pins.duty(pin) > 0) since = clock.now;
    else if (since !== undefined) lengths.push(clock.now - since);
  });
  return lengths;
}

test("no timer runs while the radio, the access point and Bluetooth start", () => {
  const bootMs = (settings) => {
    const rig = unpoweredRig({ settings });
    rig.device.powerOn();
    const { now } = rig.device.clock;
    assert.equal(rig.device.ble.peripheral?.packets, undefined);
    return now;
  };
  assert.deepEqual([{ ble: { role: "off" } }, {}, { wifi: {} }].map(bootMs), [250, 450, 600]);
});

test("the beep that asks for setup is not stretched by the rest of the boot", () => {
  const rig = unpoweredRig({ settings: { wifi: {} } });
  const beeps = pulsesOn(rig.board, 21);
  const { clock } = rig.device;
  rig.device.powerOn();
  assert.deepEqual(rig.board.ear.tones, []);
  clock.advance(2000);
  assert.deepEqual(beeps, [400]);
});

test("a long turn does not hold a fan's key down", () => {
  const fan = {
    driver: "maxxfan-keys",
    powerPin: 4,
    fasterPin: 5,
    slowerPin: 18,
    directionPin: 19,
    autoPin: 21,
  };
  const rig = startRig({ profile: { fan } });
  const presses = pulsesOn(rig.board, 18);
  rig.set({ active: true });
  rig.device.clock.stall(3000);
  assert.deepEqual(presses, [150]);
});

test("a polled button gives each press once, and takes no bounce for one", () => {
  const time = new VirtualClock();
  const { timers } = new Boot(time, assert.ifError);
  const changes = [];
  let level = 1;
  class Digital {
    static Rising = 1;
    static Falling = 2;
    read = () => level;
    constructor({ edge, onReadable }) {
      pollEdges(timers, this, edge, onReadable);
    }
  }
  const onChange = (pressed) => changes.push(pressed);
  new Button({ Digital, clock: new Clock(timers, assert.ifError), wiring: { inverted: true }, onChange });
  for (let offset = 0; offset < 10; offset++)
    for (const [steps, expected] of [
      [[24, 200], []],
      [
        [1, 1, 1, 1, 36, 1, 1, 200],
        [true, false],
      ],
    ]) {
      time.advance(10 - (time.now % 10) + offset);
      for (const ms of steps) {
        level ^= 1;
        time.advance(ms);
      }
      assert.deepEqual(changes.splice(0), expected);
    }
});
