/** Bundles the virtual device as `wattlet build` bundles the firmware, and runs it. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { PARTS } from "../../modules/parts.js";
import { bundleFirmware } from "../../tools/bundle.js";
import { chooseParts } from "../../tools/parts.js";
import { FIRMWARE, RECOVERY } from "../../tools/sdk-inputs.js";
import { sdkconfigFor } from "../../tools/sdkconfig.js";
import { Rig } from "../board/rig.js";
import { nodeCrypto } from "../node/crypto.js";
import { memoryDisk } from "./support/flash-image.js";
import { SAMPLE_PROFILES } from "./support/profiles.js";

const RULE = readFileSync(new URL("../../examples/rules/standby-cut-off.json", import.meta.url), "utf8");

async function bundledRig(parts) {
  const { code } = await bundleFirmware("host-test/board/rig.ts", parts);
  return starter((await import(`data:text/javascript;base64,${Buffer.from(code).toString("base64")}`)).Rig);
}

function starter(Kind) {
  return (options = {}) => {
    const rig = new Kind({ crypto: nodeCrypto, ...options });
    rig.device.powerOn();
    rig.advance(10_000);
    return rig;
  };
}

const OPTIONAL = PARTS.filter(({ optional }) => optional);
const REQUIRED = PARTS.filter(({ optional }) => !optional);
const whole = await bundledRig(PARTS);
const least = await bundledRig(REQUIRED);

const without = ({ name }) => new RegExp(`this image was built without ${name}\\b`);
const get = (rig, path) => JSON.parse(rig.request("GET", path).text);
const send = (rig, method, path, body) => rig.request(method, path, JSON.stringify(body));

/** Stops `rig`, and starts another image on its flash. */
function reflash(rig, image, disk) {
  rig.advance(1000);
  rig.device.close();
  return image({ disk, profile: null });
}

function otherValues({ type, min, max, options, default: usual }) {
  const values = {
    boolean: [!usual],
    number: [max, min],
    choice: options,
    text: [btoa("k".repeat(32)), "ab".repeat(16), "-----BEGIN CERTIFICATE-----MIAA-----END CERTIFICATE-----"],
  };
  return (values[type] ?? []).filter((value) => value !== usual);
}

/** A device with every part, where each setting of `part` that takes one of the above has been changed. */
function configured(part, disk) {
  const rig = whole({ disk });
  for (const [section, { fields }] of Object.entries(part.settings))
    for (const [key, field] of Object.entries(fields))
      otherValues(field).some((value) => {
        const { status } = send(rig, "PATCH", "/settings", { [section]: { [key]: value } });
        rig.advance(10_000);
        return status === 200;
      });
  return rig;
}

/** Secrets too, which no answer shows. */
function stored(rig, { settings }) {
  const { data } = JSON.parse(Buffer.from(rig.device.storage.openStore().read("settings")));
  return Object.keys(settings).map((section) => data[section] ?? {});
}

test("with each built-in profile, the whole bundle says what its sources say", () => {
  const source = starter(Rig);
  for (const { id } of SAMPLE_PROFILES) {
    const [expected, actual] = [source, whole].map((start) => {
      const rig = start({ profile: id });
      const answers = ["/state", "/entities", "/settings", "/metrics"].map(
        (path) => rig.request("GET", path).text,
      );
      return { answers, log: rig.log, crashes: rig.device.crashes };
    });
    assert.deepEqual(actual, expected, id);
  }
});

test("a plug with every part left out has the state that it has with all of them", () => {
  const [full, small] = [whole(), least()].map((rig) => {
    rig.press(100);
    rig.advance(10_000);
    return rig.state();
  });
  for (const id of ["relay", "power", "voltage", "energy"]) {
    assert.notEqual(small[id], undefined, id);
    assert.equal(small[id], full[id], id);
  }
});

for (const part of OPTIONAL.filter(({ settings }) => settings)) {
  const sections = Object.keys(part.settings);

  test(`without ${part.name}, its settings are kept, and are in force again with it`, () => {
    const disk = memoryDisk();
    let rig = configured(part, disk);
    const [values, backup] = [stored(rig, part), get(rig, "/backup")];
    const shown = (rig) => sections.map((section) => get(rig, "/settings")[section]);
    const inForce = shown(rig);
    for (const section of values) assert.notDeepEqual(section, {});

    rig = reflash(rig, least, disk);
    assert.match(rig.log.join("\n"), without(part));
    for (const section of sections) {
      assert.match(send(rig, "PATCH", "/settings", { [section]: {} }).text, without(part));
      assert.equal(get(rig, "/settings")[section], undefined);
    }
    assert.deepEqual(get(rig, "/backup"), backup);
    assert.equal(send(rig, "PATCH", "/settings", { device: { name: "Other" } }).status, 200);
    rig = reflash(rig, least, disk);
    assert.equal(send(rig, "POST", "/restore", backup).status, 200);

    rig = reflash(rig, whole, disk);
    assert.deepEqual(stored(rig, part), values);
    assert.deepEqual(shown(rig), inForce);

    const otherDisk = memoryDisk();
    rig = least({ disk: otherDisk });
    assert.equal(send(rig, "POST", "/restore", backup).status, 200);
    assert.deepEqual(get(reflash(rig, whole, otherDisk), "/backup"), backup);
  });

  test(`without ${part.name}, a factory reset does the same to its settings`, () => {
    const [expected, actual] = [whole, least].map((image) => {
      const disk = memoryDisk();
      const rig = reflash(configured(part, disk), image, disk);
      assert.equal(rig.request("POST", "/reset").status, 200);
      rig.advance(10_000);
      return stored(rig, part);
    });
    assert.deepEqual(actual, expected);
    assert.deepEqual(
      actual.map((values) => Object.keys(values).length > 0),
      sections.map((section) => part.settings[section].keptOnReset === true),
    );
  });
}

test("a profile that needs a missing part is refused by id and in full, and logged if it was stored", () => {
  const rig = least({ profile: "bare" });
  const backup = get(rig, "/backup");
  backup.settings.device = { name: "Restored" };
  for (const part of OPTIONAL)
    for (const key of Object.keys(part.profileKeys ?? {})) {
      const own = { id: "mine", name: "Mine", [key]: {} };
      // One that needs a second part may be refused for that.
      const others = OPTIONAL.flatMap((each) => (each === part ? [] : Object.keys(each.profileKeys ?? {})));
      const builtIn = SAMPLE_PROFILES.filter((each) => each[key] && !others.some((other) => each[other]));
      for (const profile of [own, ...builtIn.map(({ id }) => id)]) {
        assert.match(send(rig, "PUT", "/profile", profile).text, without(part));
        assert.match(send(rig, "POST", "/restore", { ...backup, profile }).text, without(part));
      }
      const profile = builtIn.find(({ chip }) => chip !== "esp32c3");
      if (!profile) continue;
      const disk = memoryDisk();
      const small = reflash(whole({ disk, profile: profile.id }), least, disk);
      assert.match(small.log.join("\n"), without(part));
      assert.equal(small.request("GET", "/state").status, 200);
      assert.equal(get(reflash(small, whole, disk), "/backup").profile, profile.id);
    }
  assert.doesNotMatch(rig.request("GET", "/settings").text, /Restored/);
  assert.equal(rig.device.boots, 1);
});

test("each route of a missing part names it", () => {
  const rig = least();
  for (const part of OPTIONAL)
    for (const { method, path } of part.routes ?? [])
      assert.match(rig.request(method, path).text, without(part));
});

test("stored rules name the missing part and are kept, until a factory reset", () => {
  const disk = memoryDisk();
  let rig = whole({ disk });
  assert.equal(rig.request("POST", "/rules", RULE).status, 200);
  const rules = get(rig, "/rules");
  rig = reflash(rig, least, disk);
  assert.match(rig.log.join("\n"), /built without automation/);
  assert.deepEqual(get(rig, "/info").faults, ["automation"]);
  rig = reflash(rig, whole, disk);
  assert.deepEqual(get(rig, "/rules"), rules);

  rig = reflash(rig, least, disk);
  rig.request("POST", "/reset");
  rig.advance(1000);
  rig.device.close();
  assert.deepEqual(get(whole({ disk }), "/rules"), get(whole(), "/rules"));
});

test("the chip's bundle keeps nothing in RAM, and has only the platform's subjects that its parts need", async () => {
  const all = await bundleFirmware(FIRMWARE.entry, PARTS);
  assert.doesNotMatch(all.code, /^(var|let) |CONFIG_/m);
  assert.match(all.code, /native\("wattlet_restart"\)\.call\(this\)/);
  const small = await bundleFirmware(FIRMWARE.entry, REQUIRED);
  for (const subject of ["tls", "noise", "ble", "aes-gcm"]) {
    const has = ({ code, subjects }) => [
      subjects.includes(subject),
      code.includes(`wattlet_${subject.replace("-", "_")}`),
    ];
    assert.deepEqual(
      [has(all), has(small)],
      [
        [true, true],
        [false, false],
      ],
      subject,
    );
  }
  assert.ok(small.code.length < all.code.length * 0.8);
});

test("without esphome, Bluetooth runs with no proxy, and keeps its setting", async () => {
  const parts = chooseParts({ without: ["esphome"] });
  const { code } = await bundleFirmware(FIRMWARE.entry, parts);
  const natives = ["publish", "listen", "ask"].filter((name) => code.includes(`"wattlet_ble_${name}"`));
  assert.deepEqual(natives, ["publish"]);
  const rig = (await bundledRig(parts))();
  send(rig, "PATCH", "/settings", { ble: { proxy: true } });
  assert.deepEqual(
    [get(rig, "/ble/proxy"), get(rig, "/settings").ble.proxy, !!rig.device.ble.peripheral.packets],
    [{ running: false }, true, true],
  );
});

test("the recovery image has no calendar, and none of the C for meters", async () => {
  const { code, subjects } = await bundleFirmware(RECOVERY.entry, RECOVERY.parts);
  assert.doesNotMatch(code, /\bDate\b/);
  assert.deepEqual(subjects, ["digest", "pins", "raw-flash", "signature", "system", "update", "wifi"]);
});

test("an algorithm of mbedTLS is turned off once no part is left that needs it", () => {
  const turnedOff = (...without) => {
    const lines = sdkconfigFor({ ...FIRMWARE, parts: chooseParts({ without }) }).split("\n");
    const names = ["PKCS1_V15", "SHA512_C", "GCM_C", "CHACHAPOLY_C", "ECP_DP_CURVE25519_ENABLED"];
    return names.filter((name) => lines.includes(`CONFIG_MBEDTLS_${name}=n`));
  };
  assert.deepEqual(turnedOff("ble", "utility-meters"), []);
  assert.deepEqual(turnedOff("tls"), ["PKCS1_V15", "SHA512_C"]);
  assert.deepEqual(turnedOff("tls", "utility-meters"), ["PKCS1_V15", "SHA512_C", "GCM_C"]);
  assert.deepEqual(turnedOff("esphome"), ["CHACHAPOLY_C", "ECP_DP_CURVE25519_ENABLED"]);
});
