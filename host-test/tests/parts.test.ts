/** Bundles the virtual device as `wattlet build` bundles the firmware, and runs it. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { bundleFirmware } from "../../tools/bundle.js";
import { parseParts, PART_NAMES } from "../../tools/parts.js";
import { FIRMWARE } from "../../tools/sdk-inputs.js";
import { sdkconfigFor } from "../../tools/sdkconfig.js";
import { Rig } from "../board/rig.js";
import { nodeCrypto } from "../node/crypto.js";
import { IMAGE } from "../../modules/firmware.js";

const RULE = readFileSync(new URL("../../examples/rules/standby-cut-off.json", import.meta.url), "utf8");

async function bundledRig(without) {
  const code = await bundleFirmware("host-test/board/rig.ts", without);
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

const whole = await bundledRig([]);
const least = await bundledRig(PART_NAMES);
const needs = { fan: "fans", utility: "utility-meters", tuya: "tuya" };

test("with each built-in profile, the whole bundle says what its sources say", () => {
  const source = starter(Rig);
  for (const { id } of IMAGE.catalog.all) {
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

test("a profile that needs a missing part is refused, and logged if it was stored already", () => {
  for (const [key, part] of Object.entries(needs)) {
    const { id } = IMAGE.catalog.all.find((profile) => profile[key] && profile.chip !== "esp32c3");
    const reason = new RegExp(`this image was built without ${part}`);
    const rig = least({ profile: "bare" });
    assert.match(rig.request("PUT", "/profile", JSON.stringify(id)).text, reason);
    const backup = JSON.parse(rig.request("GET", "/backup").text);
    backup.profile = id;
    backup.settings.device = { name: "Restored" };
    assert.match(rig.request("POST", "/restore", JSON.stringify(backup)).text, reason);
    assert.doesNotMatch(rig.request("GET", "/settings").text, /Restored/);
    assert.equal(rig.device.boots, 1);

    const stored = least({ profile: id });
    assert.match(stored.log.join("\n"), reason);
    assert.equal(stored.request("GET", "/state").status, 200);
  }
});

test("rules and the ESPHome API say that they were left out", () => {
  assert.equal(whole().request("POST", "/rules", RULE).status, 200);
  const rig = least();
  assert.match(rig.request("POST", "/rules", RULE).text, /built without automation/);
  rig.request(
    "PATCH",
    "/settings",
    JSON.stringify({ esphome: { key: Buffer.alloc(32, 1).toString("base64") } }),
  );
  assert.match(rig.log.join("\n"), /built without esphome/);
});

test("the chip's bundle keeps nothing in RAM, and drops what a missing part imports", async () => {
  const all = await bundleFirmware(FIRMWARE.entry);
  assert.doesNotMatch(all, /^(var|let) /m);
  assert.match(all, /native\("wattlet_restart"\)\.call\(this\)/);
  const small = await bundleFirmware(FIRMWARE.entry, PART_NAMES);
  for (const trace of ["wattlet_tls", "wattlet_noise", "wattlet_ble", "wattlet_aes_gcm"]) {
    assert.ok(all.includes(trace), trace);
    assert.ok(!small.includes(trace), trace);
  }
  assert.ok(small.length < all.length * 0.8);
});

test("an algorithm of mbedTLS is turned off once no part is left that needs it", () => {
  const turnedOff = (...without) => {
    const lines = sdkconfigFor({ ...FIRMWARE, without }).split("\n");
    const names = ["PKCS1_V15", "SHA512_C", "GCM_C", "CHACHAPOLY_C", "ECP_DP_CURVE25519_ENABLED"];
    return names.filter((name) => lines.includes(`CONFIG_MBEDTLS_${name}=n`));
  };
  assert.deepEqual(turnedOff("ble", "utility-meters"), []);
  assert.deepEqual(turnedOff("tls"), ["PKCS1_V15", "SHA512_C"]);
  assert.deepEqual(turnedOff("tls", "utility-meters"), ["PKCS1_V15", "SHA512_C", "GCM_C"]);
  assert.deepEqual(turnedOff("esphome"), ["CHACHAPOLY_C", "ECP_DP_CURVE25519_ENABLED"]);
});

test("the flags are read as people type them", () => {
  assert.deepEqual(parseParts(["TLS, ble", "tls"]), ["ble", "tls"]);
  assert.throws(() => parseParts(["wifi"]), /--without: must be one of ble, tls/);
});
