/** Every route of both images, and every topic that takes more than an entity's value. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { IMAGE } from "../../../modules/firmware.js";
import { withParcel } from "../../../modules/links/moving/parcel.js";
import { PARTS as RECOVERY_PARTS } from "../../../modules/recovery.js";
import { HOME_SSID } from "../../board/wifi.js";
import { fuzzer } from "../support/fuzz.js";
import { guestRig, peerFlash } from "../support/moving.js";
import { RIG_TOPIC, startRig } from "../support/rig.js";
import { assertAnswered, assertUnharmed } from "../support/unharmed.js";
import { handOver, readyRig, RECOVERY_IMAGE } from "../support/update.js";

const PRICES = [
  { start: "2027-01-04", minutes: 60, prices: [0.21, null, -0.02], factor: 1.25, add: 0.1 },
  { today: Array(24).fill(0.2), tomorrow: [] },
  { SE3: [12, 13].map((at) => ({ start: `2027-01-04T${at}:00+01:00`, price: 210 })), unit: "MWh" },
];
const points = (...all) => ({ points: all.map(([x, y]) => ({ x, y })) });
const AREAS = [
  { walls: [points([900, -3000], [3255, 900])], spots: [{ x: 2500, y: 400 }] },
  { noGo: [points([1000, 1000], [2000, 1000], [2000, 2000], [1000, 2000])], zones: [] },
];
const RULE = {
  id: "a",
  when: { type: "time", at: "22:30", catchUp: true },
  then: [{ type: "event", name: "dusk" }],
};

/** Good bodies and queries. A route with none gets those of any other. */
const BODIES = {
  "/prices": PRICES,
  "/vacuum/areas": AREAS,
  "/vacuum/frames": [{ frame: "AA 01 00000002 40 07 47" }, { frame: "aa000a1201000000000064000077" }],
  "/rules": [RULE, [RULE], { enabled: false }],
  "/time": [{ epochMs: 1_799_100_000_000 }],
  "/wifi/join": [{ ssid: HOME_SSID, password: "a long passphrase" }],
  "/settings": [
    { names: { uptime: "Kettle" } },
    { time: { latitude: "52,5", longitude: 13.4 } },
    { tariff: { price: 0.3, rates: "mon-fri 07:00-23:00 0.32; tariff 2 0.31 0.05" } },
    { threshold1: { entity: "uptime", when: "above", limit: 5 }, alarmRecords: { enabled: true } },
  ],
};
const QUERIES = {
  "/activity": "last=5",
  "/backup": "secrets=false",
  "/history": "from=2027-01-04&to=1900000000&step=hour",
  "/history/cost": "step=hour&format=csv",
  "/restore": "preview=true&replace=true",
  "/rules": "id=a",
  "/rules/run": "id=a",
  "/uninstall": "to=esphome",
};

function recoveryRig() {
  const rig = readyRig({ layout: "recovery" });
  handOver(rig);
  return rig;
}

const RECOVERY_ROUTES = RECOVERY_PARTS.flatMap(({ routes = [] }) => routes);
const INSTALLER = withParcel(RECOVERY_IMAGE, { settings: { wifi: { ssid: HOME_SSID } } });
const SCENES = [
  ["a plug, on the twin layout", IMAGE.routes, () => readyRig()],
  ["a plug, on the recovery layout", IMAGE.routes, () => readyRig({ layout: "recovery" })],
  ["a utility meter", IMAGE.routes, () => startRig({ profile: "meter-han" })],
  ["a vacuum", IMAGE.routes, () => startRig({ profile: "vacuum-tuya" })],
  ["the recovery image", RECOVERY_ROUTES, recoveryRig],
  ["the installer", RECOVERY_ROUTES, () => guestRig(peerFlash("esphome-idf", "app0"), INSTALLER)],
];

for (const [number, [name, routes, start]] of SCENES.entries())
  test(`${name}: every route takes or refuses any query and body, and moves no relay`, () => {
    const fuzz = fuzzer(20 + number, 5);
    let rig;
    for (const { method, path } of routes)
      for (const index of fuzz.cases) {
        rig ??= start();
        const [{ boots }, moves] = [rig.device, rig.relay?.moves];
        const good = QUERIES[path] ?? fuzz.pick(Object.values(QUERIES));
        const damaged = Buffer.from(fuzz.bytes(good).subarray(0, 200)).toString("latin1");
        const target = `${path.replace("*", "/other")}?${index % 2 ? good : damaged.replace(/[^!-~]/g, "%")}`;
        const text = JSON.stringify(fuzz.value(fuzz.pick(BODIES[path] ?? Object.values(BODIES).flat())));
        const body = method === "GET" ? "" : fuzz.below(4) ? text : fuzz.bytes(text);
        const input = `${method} ${target} ${Buffer.from(body)}`;
        const answer = rig.request(method, target, body);
        // These say what the device cannot do just now.
        if (answer.status !== 302 && answer.status !== 503) assertAnswered(answer, input);
        rig.advance(1500);
        assertUnharmed(rig, input);
        if (rig.device.boots > boots || rig.device.wifi.reach !== "yes") rig = undefined;
        else assert.equal(rig.relay?.moves, moves, input);
      }
  });

for (const [profile, inbox, path, goods] of [
  ["plug-bl0940", "prices", "/prices", PRICES],
  ["vacuum-tuya", "vacuum_areas", "/vacuum/areas", AREAS],
])
  test(`${inbox}: damaged ones are taken or refused whole, over MQTT and HTTP`, () => {
    const fuzz = fuzzer(30, 400);
    const rig = startRig({ profile });
    const seen = new Set();
    rig.advance(12_000);
    for (const index of fuzz.cases) {
      const before = rig.ok("GET", path);
      const text = JSON.stringify(fuzz.value(fuzz.pick(goods)));
      const input = index % 5 ? text : String(Buffer.from(fuzz.bytes(text)));
      const answer = index % 2 ? rig.request("POST", path, input) : undefined;
      if (answer) assertAnswered(answer, input);
      else rig.broker.send(`${RIG_TOPIC}/${inbox}/set`, input, index % 8 === 0);
      rig.advance(2000);
      if (answer?.status >= 400) assert.deepEqual(rig.ok("GET", path), before, input);
      seen.add(JSON.stringify(before));
      assertUnharmed(rig, input);
    }
    assert.ok(seen.size > 5, "some were taken");
    assert.equal(rig.state().cost_total ?? 0, 0, "no energy has flowed");
  });

for (const layout of ["twin", "recovery"])
  test(`${layout}: a damaged backup is refused and changes nothing, or is restored and boots`, () => {
    const fuzz = fuzzer(layout === "twin" ? 31 : 32, 100);
    const start = () =>
      startRig({ layout, settings: { names: { relay: "Kettle" }, tariff: { price: 0.3 } } });
    let rig = start();
    rig.ok("POST", "/rules", RULE);
    const backup = rig.ok("GET", "/backup");
    for (const index of fuzz.cases) {
      const before = rig.ok("GET", "/backup");
      const input = index % 2 ? JSON.stringify(fuzz.value(backup)) : fuzz.bytes(JSON.stringify(backup));
      const answer = rig.request("POST", "/restore", input);
      assertAnswered(answer, input);
      rig.advance(answer.status === 200 ? 10_000 : 0);
      assertUnharmed(rig, input);
      assert.equal(rig.relay?.closed ?? false, false);
      if (answer.status !== 200) assert.deepEqual(rig.ok("GET", "/backup"), before);
      else if (rig.device.wifi.reach !== "yes" || rig.device.boots > 1) rig = start();
    }
  });
