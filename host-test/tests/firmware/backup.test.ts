import assert from "node:assert/strict";
import { test } from "node:test";
import { asOwner } from "../support/digest.js";
import { startRig } from "../support/rig.js";

const SETTINGS = {
  device: { name: "Büro 🔌" },
  relay: { powerOn: "last" },
  mqtt: { url: "me:secret@broker" },
};

const SAVED_AS = {
  clean: (text) => Buffer.from(text),
  "BOM and CRLF": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}\r\n`),
  "UTF-16 LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16 BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16 with no mark": (text) => Buffer.from(text, "utf16le"),
};

for (const [form, save] of Object.entries(SAVED_AS)) {
  test(`a backup and a profile load when saved as ${form}`, () => {
    const source = startRig({ profile: { name: "Prüfstand", relays: [{ pin: 13 }] }, settings: SETTINGS });
    const target = startRig({ settings: { relay: { autoOff: 5 } } });
    const file = (path) => save(JSON.stringify(source.ok("GET", path), null, 2));
    assert.equal(target.request("POST", "/restore", file("/backup")).text, '{"restarting":true}');
    target.advance(3000);
    for (const path of ["/settings", "/profile"])
      assert.deepEqual(target.ok("GET", path), source.ok("GET", path));
    assert.match(startRig().request("PUT", "/profile", file("/profile")).text, /"name":"Prüfstand"/);
  });
}

test("a restore with one bad part changes nothing", () => {
  const rig = startRig();
  const good = { ...startRig({ settings: SETTINGS }).ok("GET", "/backup"), profile: "rowi2" };
  const writes = rig.device.storage.storeWrites;
  for (const [backup, message] of [
    [{ ...good, profile: { relays: [{ pin: 6 }] } }, /GPIO 6/],
    [{ ...good, settings: { ...good.settings, relay4: { autoOff: -1 } } }, /relay4.autoOff/],
    [{ ...good, settings: { wifi: { ssid: 5 } } }, /wifi.ssid/],
    [{ ...good, version: 2 }, /backup.version/],
    [good.settings, /not a Wattlet backup/],
  ])
    assert.match(rig.call("POST", "/restore", backup).body.error, message);
  assert.match(
    rig.request("POST", "/restore", Buffer.from(JSON.stringify(good), "latin1")).text,
    /save it as UTF-8/,
  );
  assert.equal(rig.device.storage.storeWrites, writes);
});

test("secrets are in a backup only on request and behind a password, and a restore never cuts the device off", () => {
  assert.equal(startRig().call("GET", "/backup?secrets=1").status, 403);
  const rig = startRig({
    settings: { wifi: { ssid: "Old", password: "old secret" }, auth: { password: "pw" } },
  });
  const [plain, full] = ["/backup", "/backup?secrets=1"].map((path) => asOwner(rig, "pw", "GET", path).text);
  assert.doesNotMatch(full, /"pw"|login/);
  for (const [backup, ssid] of [
    [plain, "Virtual Wi-Fi"],
    [full, "Old"],
  ]) {
    const target = startRig({ settings: { auth: { password: "mine" } } });
    assert.equal(asOwner(target, "mine", "POST", "/restore", backup).status, 200);
    target.advance(5000);
    assert.deepEqual([target.device.wifi.joined.ssid, target.request("GET", "/state").status], [ssid, 401]);
  }
});

test("a power cut while settings are written leaves the old ones or the new ones", () => {
  const outcomes = [0.1, 0.9].map((progress) => {
    const rig = startRig();
    const randoms = [progress, 0.5, 0.999];
    rig.device.storage.tear = { strikes: () => true, random: () => randoms.shift() };
    rig.request("PATCH", "/settings", JSON.stringify(SETTINGS));
    rig.advance(2000);
    const { device, relay } = rig.ok("GET", "/settings");
    return [device.name, relay.powerOn, rig.device.boots];
  });
  assert.deepEqual(outcomes, [
    ["", "off", 2],
    ["Büro 🔌", "last", 2],
  ]);
});
