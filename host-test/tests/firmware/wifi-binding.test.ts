import assert from "node:assert/strict";
import { test } from "node:test";
import { EVENT } from "../../../modules/platform/esp32/wifi/driver.js";
import { Esp32WiFi } from "../../../modules/platform/esp32/wifi/wifi.js";

/** On a driver whose events wait in a queue, and which reports leaving a network as it does a failure. */
function start() {
  const queue = [];
  const events = [];
  let deliver;
  const driver = {
    connects: [],
    found: [],
    busy: false,
    error: 0,
    start: (onEvent) => (deliver = onEvent),
    mark: (number) => queue.push([EVENT.mark, number]),
    connect(ssid) {
      driver.connects.push(ssid);
      driver.busy = !driver.error;
      return driver.error;
    },
    disconnect() {
      if (driver.busy) queue.push([EVENT.disconnected, 8]);
      driver.busy = false;
    },
    scan() {},
    stopScan: () => queue.push([EVENT.scanned, 0]),
    nextFound: () => driver.found.shift(),
    forgetFound: () => (driver.found = []),
    startAccessPoint: () => driver.disconnect(),
    stopAccessPoint() {},
  };
  const wifi = new Esp32WiFi(driver);
  wifi.start((event, reason) => events.push(event === "down" ? reason : event));
  const hear = (...more) => {
    queue.push(...more);
    while (queue.length > 0) deliver(...queue.shift());
  };
  const join = (ssid) => (wifi.join(ssid, "a passphrase"), hear());
  return { driver, events, hear, join, queue, wifi };
}

const UP = [[EVENT.associated], [EVENT.address]];
const down = (reason) => [EVENT.disconnected, reason];
const record = (name, signal = -50, secure = 1) => Uint8Array.of(signal, secure, ...Buffer.from(name)).buffer;

test("a join is one attempt, and ends in one event with the driver's reason", () => {
  const { driver, events, hear, join } = start();
  join("first");
  hear(down(202), down(205));
  join("second");
  hear(...UP, down(8), down(200));
  driver.error = 0x3006;
  join("third");
  assert.deepEqual(events, [202, "associated", "up", 8, 0x3006]);
  assert.deepEqual(driver.connects, ["first", "second", "third"]);
});

test("what is still on its way from an earlier join is not taken for the next one's", () => {
  for (const stale of [[down(15)], UP, [...UP, down(200)]]) {
    const { driver, events, hear, join, queue, wifi } = start();
    join("old");
    queue.push(...stale);
    wifi.join("skipped", "");
    join("new");
    assert.deepEqual([events, driver.connects], [[], ["old", "new"]]);
    hear(down(8), [EVENT.address], ...UP);
    assert.deepEqual(events, ["associated", "up"]);
  }
});

test("nothing is heard after leaving", () => {
  const { driver, events, hear, join, wifi } = start();
  join("home");
  wifi.join("never", "");
  wifi.leave();
  hear(...UP, down(201));
  assert.deepEqual([events, driver.connects], [[], ["home"]]);
});

test("a join outlasts the start of the access point, whose guests are counted until it stops", () => {
  const { driver, events, hear, join, wifi } = start();
  const counts = [];
  join("home");
  wifi.startAccessPoint({ ssid: "own", address: "192.0.2.1" }, (count) => counts.push(count));
  hear();
  hear(...UP, [EVENT.guests, 2]);
  wifi.stopAccessPoint();
  hear([EVENT.guests, 1]);
  assert.deepEqual([events, driver.connects, counts], [["associated", "up"], ["home", "home"], [2]]);
});

test("a scan gives a bounded number of names that can be joined, and leaves nothing in the driver", () => {
  const { driver, hear, wifi } = start();
  const seen = [];
  wifi.scan((network) => seen.push(network));
  assert.throws(() => wifi.scan(() => {}), /busy/);
  driver.found = [record("café", -40, 0), record(""), record([0xff]), ...Array(200).fill(record("other"))];
  hear([EVENT.scanned]);
  assert.deepEqual(seen.slice(0, 2), [
    { ssid: "café", signal: -40, secure: false },
    { ssid: "other", signal: -50, secure: true },
  ]);
  assert.deepEqual([seen.length, seen.at(-1), driver.found], [47, undefined, []]);
});

test("a join ends a scan once, and no scan begins during a join", () => {
  const { driver, join, wifi } = start();
  const seen = [];
  wifi.scan((network) => seen.push(network?.ssid));
  driver.found = [record("early")];
  join("home");
  assert.deepEqual(seen, ["early", undefined]);
  assert.throws(() => wifi.scan(() => {}), /busy/);
});
