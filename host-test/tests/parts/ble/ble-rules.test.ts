import assert from "node:assert/strict";
import { test } from "node:test";
import { Air } from "../../../board/bluetooth/air.js";
import { bytes, pairedPhone } from "./support/ble.js";
import { startRig } from "../../support/rig.js";

const set = (entity, value) => ({ type: "set", entity, value });
const say = (text) => ({ type: "mqtt", topic: "said", text });

function addRules(rig, rules) {
  rules.forEach((rule, index) => rig.ok("POST", "/rules", { id: `r${index}`, ...rule }));
}

test("rules hear a phone connect, write and leave, and write back to it", () => {
  const characteristics = [
    { id: "code", uuid: "ff01", type: "uint8", write: true },
    { id: "answer", uuid: "ff02", type: "uint8", read: true, notify: true },
  ];
  const rig = startRig({
    profile: { relays: [{ pin: 4 }], ble: { services: [{ uuid: "ff00", characteristics }] } },
  });
  addRules(rig, [
    { when: { type: "change", entity: "ble_connected", to: "on" }, then: [say("came")] },
    { when: { type: "change", entity: "ble_connected", to: "off" }, then: [set("relay", "off")] },
    {
      when: { type: "change", entity: "code_written" },
      if: [{ type: "state", entity: "code", is: 7 }],
      then: [set("relay", "on"), set("answer", 1), say("code {code}")],
    },
  ]);
  // The rules are armed at the start, before the radio has made its entities.
  rig.powerCut();
  const phone = pairedPhone(rig);
  const answers = phone.collect("ff02");
  for (const [code, closed] of [
    ["06", false],
    ["07", true],
    ["07", true],
  ] as const) {
    phone.write("ff01", bytes(code));
    rig.advance(1000);
    assert.equal(rig.relay.closed, closed);
  }
  assert.deepEqual(answers, ["01"]);
  assert.deepEqual(rig.sent("said"), ["came", "code 7", "code 7"]);
  phone.disconnect();
  rig.advance(1000);
  assert.equal(rig.relay.closed, false);
});

test("with no Wi-Fi, a rule switches another device over Bluetooth, and one that is away is only logged", () => {
  const air = new Air();
  const far = startRig({ air, mac: "a4c138000010" });
  const characteristics = [{ id: "far_relay", entity: "relay", type: "boolean", write: true }];
  const peers = [{ id: "far", address: "a4:c1:38:00:00:12", security: "bond", characteristics }];
  const near = startRig({
    air,
    profile: { buttons: [{ pin: 0 }], ble: { peers } },
    settings: { ble: { role: "client" } },
  });
  const advance = (ms) => {
    for (; ms > 0; ms -= 100) for (const rig of [far, near]) rig.advance(100);
  };
  far.set({ ble_pair: true });
  addRules(near, [{ when: { type: "button", press: "long" }, then: [set("far_relay", "toggle")] }]);
  near.device.wifi.up = false;
  advance(10_000);
  near.press(1500);
  advance(2000);
  assert.equal(far.relay.closed, true);

  far.device.ble.inRange = false;
  advance(2000);
  near.press(1500);
  advance(2000);
  assert.match(near.log.join("\n"), /rule: r0: .*far is not connected/);
  far.device.ble.inRange = true;
  advance(40_000);
  assert.equal(far.relay.moves, 1, "the refused command does not go out later");
});

test("a threshold on a BTHome thermometer switches the relay", () => {
  const air = new Air();
  const rig = startRig({ air, settings: { ble: { role: "client", thermometers: "a4c138000001" } } });
  addRules(rig, [
    { when: { type: "threshold", entity: "ble_temperature", below: 5, for: 2 }, then: [set("relay", "on")] },
  ]);
  for (const [celsius, closed] of [
    ["f401", false],
    ["f301", true],
  ] as const) {
    air.broadcast("a4c138000001", bytes(`020106 0716d2fc 40 02 ${celsius}`));
    rig.advance(3000);
    assert.equal(rig.relay.closed, closed);
  }
});
