import assert from "node:assert/strict";
import { test } from "node:test";
import { gunzipSync } from "node:zlib";
import { thawed } from "../../../../modules/core/data/frozen.js";
import { GENERIC_VACUUM } from "../../../../modules/features/vacuum/generic-profile.js";
import { PARTS } from "../../../../modules/parts.js";
import { buildWebApp } from "../../../../tools/web-app.js";
import { unpoweredRig } from "../../support/rig.js";

const AREAS = "/vacuum/areas";
const line = (x, y, toX, toY) => ({
  points: [
    { x, y },
    { x: toX, y: toY },
  ],
});
const box = (x, y, toX, toY) => ({
  points: [
    { x, y },
    { x: toX, y },
    { x: toX, y: toY },
    { x, y: toY },
  ],
});

function start(profile = "vacuum-tuya", prepare = () => {}) {
  const rig = unpoweredRig({ profile });
  const { robot } = rig.board;
  prepare(robot);
  rig.device.powerOn();
  rig.advance(12_000);
  const post = (path, body) => {
    rig.ok("POST", path, body);
    rig.advance(2000);
  };
  const refuses = (path, body, reason) => assert.match(rig.call("POST", path, body).body.error ?? "", reason);
  return { rig, robot, post, refuses };
}

test("each command reaches the robot, and the state follows it", () => {
  const { rig, robot, post } = start();
  assert.deepEqual(rig.state().vacuum, { state: "docked", battery: 100 });
  const steps = {
    start: "cleaning",
    pause: "paused",
    " Start": "cleaning",
    stop: "idle",
    return: "returning",
  };
  for (const [vacuum, state] of Object.entries(steps)) {
    post("/state", { vacuum });
    assert.deepEqual([robot.activity, rig.state().vacuum.state], [state, state]);
  }
  assert.equal(
    rig.ok("GET", "/activity").filter(({ entity, source }) => entity + source === "vacuumhttp").length,
    5,
  );
  rig.advance(15_000);
  post("/state", { vacuum: "locate", suction: "max" });
  assert.deepEqual([robot.beeps, robot.truth.suction], [1, 4]);
  const sent = JSON.parse(rig.sent("/vacuum").at(-1));
  assert.deepEqual(sent, { state: "docked", battery: 100, fan_speed: "max" });
  rig.powerCut();
  rig.advance(10_000);
  assert.equal(robot.activity, "docked");
});

test("wear, faults and a silent MCU", () => {
  const { rig, robot, post, refuses } = start();
  post("/state", { vacuum_start: true });
  rig.advance(120_000);
  assert.deepEqual([rig.state().vacuum.battery, rig.state().filter_life], [98, 8998]);
  post("/state", { reset_filter_life: true });
  assert.deepEqual([rig.state().filter_life, rig.state().mop_life], [9000, 8998]);
  for (const [bits, ...expected] of [
    [5, "error", "bit 0, bit 2"],
    [0, "idle", "none"],
  ]) {
    robot.fail(bits);
    rig.advance(500);
    assert.deepEqual([rig.state().vacuum.state, rig.state().vacuum_error], expected);
  }
  rig.board.tuya.mcu.silent = true;
  rig.advance(30_000);
  assert.deepEqual([rig.state().vacuum, rig.ok("GET", AREAS).walls], [{ state: null, battery: null }, null]);
  refuses("/state", { vacuum: "start" }, /does not answer/);
  refuses(AREAS, { walls: [] }, /does not answer/);
});

test("only what the profile maps is offered", () => {
  const vacuum = {
    status: { dp: 40, states: ["docked", "cleaning", "returning"] },
    commands: { start: [{ dp: 41 }], return: [{ dp: 42, type: "enum", value: 3 }] },
  };
  const { rig, post, refuses } = start({ id: "mine", name: "Mine", tuya: { rx: 4, tx: 5 }, vacuum });
  assert.deepEqual(rig.ok("GET", "/entities").find(({ id }) => id === "vacuum").options, ["start", "return"]);
  post("/state", { vacuum: "start" });
  assert.deepEqual(rig.state().vacuum, { state: "cleaning", battery: null });
  refuses("/state", { vacuum: "locate" }, /start.*return/);
  refuses("/state", { suction: "max" }, /no such entity/);
  refuses(AREAS, { walls: [] }, /has no areas/);
  const { tuya, ...bare } = thawed(GENERIC_VACUUM);
  assert.match(rig.call("PUT", "/profile", bare).body.error, /needs tuya/);
  const twice = { ...bare, tuya, vacuum: { ...vacuum, battery: { dp: 40 } } };
  assert.match(rig.call("PUT", "/profile", twice).body.error, /40 is used twice/);
});

for (const version of [0, 1])
  test(`areas are set and read back in version ${version}, and after a restart`, () => {
    const { rig, robot, post, refuses } = start("vacuum-tuya", ({ store }) => (store.version = version));
    refuses("/state", { clean_zones: true }, /has no zones/);
    const areas = {
      walls: [line(400, -3000, 3255, 300)],
      noGo: Array(5).fill({ ...box(-2850, 2400, -1850, 3400), name: "Küche", forbids: "mop" }),
      zones: [{ ...box(-1000, -1000, 1000, 1000), name: "" }],
      spots: [{ x: -5, y: 0 }],
    };
    rig.ok("POST", AREAS, areas);
    post("/state", { clean_zones: true });
    assert.deepEqual([robot.mode, robot.activity], ["zone", "cleaning"]);
    assert.ok(robot.store.frames.includes(`${version ? "aa010000000a" : "aa000a"}120100500258028bffc30c`));
    rig.powerCut();
    rig.advance(10_000);
    assert.deepEqual(rig.ok("GET", AREAS), { ...areas, dock: { x: 0, y: 0 }, clearance: 500, waiting: [] });
  });

test("the areas as they were read can be sent back, but do not move the dock", () => {
  const { rig, post, refuses } = start();
  const edited = { ...rig.ok("GET", AREAS), spots: [{ x: 1000, y: 0 }] };
  post(AREAS, edited);
  rig.advance(5000);
  assert.deepEqual(rig.ok("GET", AREAS), edited);
  for (const change of [{ dock: { x: 900, y: 0 } }, { clearance: 0 }])
    refuses(AREAS, { ...edited, ...change }, /set in the profile/);
});

test("a change that the robot ignores is not shown as made", () => {
  const { rig, post } = start();
  rig.board.tuya.mcu.locked = true;
  post(AREAS, { spots: [{ x: 1000, y: 0 }] });
  assert.deepEqual(rig.ok("GET", AREAS).waiting, ["spots"]);
  rig.advance(15_000);
  const { waiting, spots } = rig.ok("GET", AREAS);
  assert.deepEqual([waiting, spots], [[], []]);
});

test("a bad area is refused with the reason, and nothing is sent", () => {
  const { rig, robot, refuses } = start();
  const sent = [...robot.store.frames];
  const [a, b, c, d] = box(1000, 1000, 2000, 2000).points;
  refuses(AREAS, { spots: [], walls: [line(-2000, 300, 2000, 300)] }, /walls\[0\]: is 300 mm from the dock/);
  refuses(AREAS, { noGo: [box(-3000, -3000, 3000, 3000)] }, /covers the dock/);
  refuses(AREAS, { noGo: [{ points: [a, c, b, d] }] }, /sides cross/);
  refuses(AREAS, { zones: [box(1000, 1000, 1050, 2000)] }, /less than 100 mm/);
  refuses(AREAS, { walls: [{ points: [a, b, c] }] }, /needs 2/);
  refuses(AREAS, { walls: Array(11).fill({ points: [a, b] }) }, /10/);
  refuses(AREAS, { spots: [{ x: 1e6, y: 0 }] }, /160000/);
  refuses(AREAS, {}, /needs one of/);
  refuses("/vacuum/frames", { frame: "aa00011314" }, /checksum/);
  refuses("/vacuum/frames", { frame: "aa000a1201000000000064000077" }, /dock/);
  rig.advance(1000);
  assert.deepEqual(robot.store.frames, sent);
});

test("other frames pass raw both ways, and a damaged report changes no area", () => {
  const { rig, robot, post } = start();
  post("/vacuum/frames", { frame: "AA 01 00000002 40 07 47" });
  assert.equal(rig.state().frame, "aa0100000002410748");
  robot.tell([...Buffer.from("aa000a130100500258028bffc3ff", "hex")]);
  rig.advance(500);
  assert.deepEqual(rig.ok("GET", "/vacuum/frames").frames, [
    "aa0100000002410748",
    "aa000a130100500258028bffc3ff",
  ]);
  assert.deepEqual(rig.ok("GET", AREAS).walls, []);
});

test("its page is only in an image that has the part", () => {
  const has = (parts) => String(gunzipSync(buildWebApp("main", parts))).includes(AREAS);
  assert.deepEqual([has(undefined), has(PARTS)], [false, true]);
});
