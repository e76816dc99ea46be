import assert from "node:assert/strict";
import { test } from "node:test";
import { numberPoint } from "../../../board/parts/tuya/mcu.js";
import { isAvailable } from "../../support/discovery-rules.js";
import { RIG_ID, startRig } from "../../support/rig.js";

const PINS = { rx: 4, tx: 5 };
const FAN = { power: { dp: 1 }, speed: { dp: 3 }, speeds: 4, oscillation: { dp: 5 } };
const LAMP = { dp: 20, type: "bool", kind: "light", id: "lamp", name: "Lamp", brightness: "dim" };
const DIMMER = { dp: 22, type: "value", kind: "number", id: "dim", name: "Dim", min: 10, max: 1000 };

function start(profile) {
  const rig = startRig({ profile });
  rig.advance(2000);
  const described = (id) => rig.ok("GET", "/entities").find((entity) => entity.id === id);
  const set = (values) => (rig.set(values), rig.advance(500), rig.state());
  return { rig, mcu: rig.board.tuya.mcu, described, set };
}

test("a light is switched and dimmed", () => {
  const { mcu, described, set } = start({ tuya: { ...PINS, entities: [LAMP, DIMMER] } });
  const [lamp, dim] = [described("lamp"), described("dim")];
  assert.deepEqual(
    [lamp.kind, lamp.parts, dim.partOf, dim.alsoAlone],
    ["light", { brightness: "dim" }, "lamp", undefined],
  );
  const state = set({ dim: 400, lamp: "toggle" });
  assert.deepEqual([state.lamp, state.dim, mcu.number(20), mcu.number(22)], [true, 400, 1, 400]);
});

test("fan-tuya's lamp is a light, and its switch and number go on working", () => {
  const { mcu, described, set } = start("fan-tuya");
  assert.deepEqual(described("lamp").parts, { brightness: "brightness" });
  for (const [id, kind, name] of [
    ["light", "switch", "Light"],
    ["brightness", "number", "Brightness"],
  ]) {
    const kept = described(id);
    assert.deepEqual([kept.kind, kept.name, kept.partOf, kept.alsoAlone], [kind, name, "lamp", true]);
  }
  assert.equal(set({ light: true, brightness: 40 }).lamp, true);
  assert.deepEqual([set({ lamp: false }).light, mcu.number(10), mcu.writes], [false, 40, 3]);
});

test("a fan oscillates on command, and follows its own remote", () => {
  const { rig, mcu, described, set } = start({ tuya: { ...PINS, fan: FAN } });
  assert.deepEqual([described("active").parts.oscillation, rig.state().oscillation], ["oscillation", false]);
  assert.deepEqual([set({ oscillation: true }).oscillation, mcu.number(5), mcu.writes], [true, 1, 1]);
  mcu.change(5, numberPoint("bool", 0));
  rig.advance(500);
  assert.equal(rig.state().oscillation, false);
  assert.equal(start("fan-tuya").described("oscillation"), undefined);
});

test("a light or an oscillation that cannot work is refused with its cause", () => {
  const { rig } = start("fan-tuya");
  for (const [tuya, error] of [
    [{ entities: [LAMP] }, /\[0\].brightness: must be the id of a number/],
    [{ entities: [LAMP, DIMMER, { ...LAMP, id: "other" }] }, /\[2\].brightness: .* no other light/],
    [{ entities: [{ ...LAMP, kind: "switch" }, DIMMER] }, /\[0\].brightness: is for a light/],
    [{ fan: FAN, entities: [{ ...DIMMER, id: "oscillation" }] }, /oscillation is taken/],
  ])
    assert.match(rig.call("PUT", "/profile", { tuya: { ...PINS, ...tuya } }).body.error, error);
});

test("Home Assistant keeps fan-tuya's entities, and sees only the MCU's as unavailable when it is dead", () => {
  const { rig, mcu } = start("fan-tuya");
  const { retained } = rig.broker;
  const config = JSON.parse(retained.get(`homeassistant/device/${RIG_ID}/config`));
  const parts = ["active", "lamp", "light", "brightness", "mode", "mcu"].map((id) => config.cmps[id]);
  const available = () =>
    parts.map((part) => isAvailable({ ...config, ...part }, (topic) => retained.get(topic)));
  assert.deepEqual(
    parts.map(({ p }) => p),
    ["fan", "light", "switch", "number", "select", "binary_sensor"],
  );
  assert.deepEqual(available(), Array(6).fill(true));
  rig.broker.send(config.cmps.light.cmd_t, "ON");
  rig.broker.send(config.cmps.brightness.cmd_t, "30");
  rig.advance(1000);
  assert.deepEqual(
    [retained.get(config.cmps.lamp.stat_t), retained.get(config.cmps.lamp.bri_stat_t)],
    ["ON", "30"],
  );
  mcu.silent = true;
  rig.advance(20_000);
  assert.deepEqual(available(), [...Array(5).fill(false), true]);
});
