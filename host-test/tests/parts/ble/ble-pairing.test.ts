import assert from "node:assert/strict";
import { test } from "node:test";
import { improvUuid } from "../../../../modules/links/ble/uuids.js";
import { bytes, double, fields, hex, ON, packets, pairedPhone, phoneFor, text } from "./support/ble.js";
import { startRig } from "../../support/rig.js";

function improv(phone, command, ...strings) {
  const data = strings.flatMap((each) => [Buffer.byteLength(each), ...Buffer.from(each)]);
  const packet = [command, data.length, ...data];
  packet.push(packet.reduce((sum, byte) => sum + byte));
  for (let at = 0; at < packet.length; at += 20)
    phone.write(improvUuid(3), Uint8Array.from(packet.slice(at, at + 20)));
}

test("a phone provisions a plug, pairs, switches it and hears of its power", () => {
  const rig = startRig({ settings: { wifi: {} } });
  rig.device.wifi.networks = [{ ssid: "Café upstairs", password: "correct horse", signal: -50 }];
  assert.equal(
    hex(packets(rig)[0]),
    "020106" + "1106" + "00802678742763467222286268774600" + "09167746020f00000000",
  );
  const phone = phoneFor(rig, 1, 185);
  const [states, errors, results] = [1, 2, 4].map((part) =>
    phone.collect(improvUuid(part), part < 4 ? hex : text),
  );
  improv(phone, 4);
  rig.advance(6000);
  assert.match(results[0], /Café upstairs.-50.WPA2/s);
  improv(phone, 1, "Café upstairs", "wrong horse");
  rig.advance(40_000);
  assert.equal(errors.at(-1), "03");
  phone.write(improvUuid(3), bytes("030000"));
  assert.equal(errors.at(-1), "01");
  improv(phone, 1, "Café upstairs", "correct horse");
  rig.advance(5000);
  assert.deepEqual(states, ["03", "02", "03", "04"]);
  assert.match(results.at(-1), /http:\/\/[\d.]+\//);

  assert.throws(() => phone.put("relay", ON), { code: 5 });
  assert.ok(phone.pair());
  const power = phone.follow("power", double);
  rig.load({ current: 4 });
  phone.put("relay", ON);
  rig.advance(10_000);
  assert.ok(rig.relay.closed);
  assert.ok(Math.abs(power.at(-1) - 920) < 5);
  assert.equal(double(phone.get("power")), rig.state().power);
  assert.deepEqual(fields(rig, 0x16), []);
});

test("with no Wi-Fi the first phone owns the device, and others need the button", () => {
  const rig = startRig({ settings: { wifi: {} } });
  const [owner, other] = [phoneFor(rig, 1), phoneFor(rig, 2)];
  assert.ok(owner.pair());
  assert.equal(other.pair(), false);
  assert.equal(hex(other.read(improvUuid(1))), "01");
  improv(other, 1, "theirs", "their password");
  assert.equal(hex(other.read(improvUuid(2))), "04");
  assert.equal(rig.device.wifi.joined, undefined);
  rig.powerCut();
  assert.equal(other.pair(), false);
  assert.ok(owner.pair());
  owner.put("relay", ON);
  rig.advance(1000);
  assert.ok(rig.relay.closed);
  rig.press(100);
  rig.advance(1000);
  assert.ok(other.pair());
});

test("with no Wi-Fi, the open access point goes with the first bond, and the button brings it back", () => {
  const rig = startRig({ settings: { wifi: {} } });
  const isOpenAfter = (ms) => {
    rig.advance(ms);
    return !!rig.device.wifi.accessPoint;
  };
  assert.equal(isOpenAfter(3_600_000), true);
  assert.ok(phoneFor(rig).pair());
  assert.deepEqual([isOpenAfter(290_000), isOpenAfter(20_000)], [true, false]);
  rig.powerCut();
  assert.equal(isOpenAfter(0), false);
  rig.press(1500);
  assert.deepEqual([isOpenAfter(590_000), isOpenAfter(20_000)], [true, false]);
  rig.press(3500);
  assert.equal(isOpenAfter(3_600_000), true, "a factory reset begins setup again");
});

test("a stranger gets no value and no notification, and bonds only soon after a press", () => {
  const rig = startRig();
  const stranger = phoneFor(rig, 2);
  const heard = stranger.follow("relay");
  const owner = pairedPhone(rig);
  assert.throws(() => stranger.get("power"), { code: 5 });
  owner.put("relay", ON);
  improv(stranger, 1, "theirs", "their password");
  assert.equal(hex(stranger.read(improvUuid(2))), "04");
  rig.advance(121_000);
  assert.deepEqual(heard, []);
  assert.equal(stranger.pair(), false);
  rig.set({ ble_forget: true });
  rig.advance(10);
  assert.equal(rig.state().ble_connected, false);
  assert.equal(owner.pair(), false);
});

test("a factory reset removes bonds even while Bluetooth is off", () => {
  const rig = startRig();
  pairedPhone(rig);
  rig.configure({ ble: { role: " Off " } });
  rig.advance(3000);
  assert.equal(rig.device.ble.peripheral, undefined);
  assert.equal(rig.device.ble.bonds.count, 1);
  rig.press(12_000);
  rig.advance(3000);
  assert.equal(rig.device.ble.bonds.count, 0);
});

test("strangers cannot keep the last connection", () => {
  const rig = startRig();
  const owner = pairedPhone(rig);
  owner.disconnect();
  for (const number of [2, 3, 4]) phoneFor(rig, number).connect();
  assert.throws(() => owner.connect(), /takes no connection/);
  rig.advance(61_000);
  assert.ok(owner.pair());
});
