import assert from "node:assert/strict";
import { test } from "node:test";
import { assertReadableStates, assertValidDiscovery } from "../support/discovery-rules.js";
import { RIG_ID, startRig } from "../support/rig.js";
import { IMAGE } from "../../../modules/firmware.js";

const TOPIC = `homeassistant/device/${RIG_ID}/config`;
const announced = (rig) => rig.sent(TOPIC).map((text) => JSON.parse(text).cmps);

function accepted(options) {
  const rig = startRig(options);
  rig.advance(5000);
  const config = JSON.parse(rig.broker.retained.get(TOPIC));
  assertValidDiscovery(TOPIC, config);
  assertReadableStates(config, rig.broker.retained);
  return { rig, ...config.cmps };
}

test("Home Assistant can take every built-in profile and its states", () => {
  for (const { id } of IMAGE.catalog.all) accepted({ profile: id });
});

test("a fan with one speed has no percentage", () => {
  const tuya = { rx: 4, tx: 5, fan: { power: { dp: 1 }, speed: { dp: 3 }, speeds: 1 } };
  assert.equal(accepted({ profile: { tuya } }).active.pct_cmd_t, undefined);
});

test("a whole temperature is rounded, since °F arrives converted", () => {
  const { auto_temperature } = accepted({ profile: { fan: { driver: "maxxfan-infrared", pin: 4 } } });
  assert.equal(auto_temperature.cmd_tpl, "{{value|round|int}}");
  assert.equal(accepted().auto_off.cmd_tpl, undefined);
});

test("an extension's entities are fitted to what Home Assistant takes", () => {
  const extension = (wattlet) => {
    const add = (description, initial, onCommand) =>
      wattlet.add({ name: description.id, ...description }, initial, onCommand);
    const gate = add({ id: "gate", kind: "switch", words: ["shut", "ajar"] }, false, (on) => gate.report(on));
    add({ id: "wet", kind: "binary_sensor", category: "config", words: ["dry", "wet"] }, true);
    add({ id: "fine", kind: "number", min: 0, max: 1, step: 0.0001 }, 0.0005);
    add({ id: "note", kind: "text", maxBytes: 400 }, "a");
    add({ id: "pick", kind: "select", options: ["a"] }, "a");
  };
  const { rig, gate, wet } = accepted({ extensions: [extension] });
  rig.broker.send(gate.cmd_t, gate.pl_on);
  assert.deepEqual([rig.state().gate, wet.pl_on, wet.ent_cat], [true, "wet", "diagnostic"]);
});

test("an entity that changes its kind is withdrawn under the old one", () => {
  const rig = startRig();
  rig.ok("PUT", "/profile", "thermostat");
  rig.broker.published = [];
  rig.advance(5000);
  const [removal, final, ...more] = announced(rig);
  assert.deepEqual([removal.relay, final.relay.p, more], [{ p: "switch" }, "binary_sensor", []]);
});

test("a changed list is announced once more, with the next heartbeat", () => {
  const rig = startRig({ profile: "meter-dsmr" });
  rig.advance(20_000);
  const last = announced(rig).at(-1);
  assert.ok(last.energy);
  rig.broker.published = [];
  rig.advance(300_000);
  assert.deepEqual(announced(rig), [last]);
});

test("an entity that is added late and never changes is announced", () => {
  const late = (wattlet) =>
    wattlet.after(5000, () => wattlet.add({ id: "late", name: "Late", kind: "sensor" }, 1));
  const rig = startRig({ extensions: [late] });
  rig.advance(65_000);
  assert.equal(announced(rig).at(-1).late.p, "sensor");
  assert.equal(rig.sent("/late").at(-1), "1");
});
