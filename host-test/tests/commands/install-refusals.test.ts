import assert from "node:assert/strict";
import { once } from "node:events";
import { copyFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { test } from "node:test";
import { firmwareImage } from "../../node/firmware-image.js";
import { startRig } from "../support/rig.js";
import { ownedPlug } from "./moving.js";
import { changesSentTo, expose } from "./support.js";

const tasmota = { firmware: "tasmota" };
const esphome = { firmware: "esphome" };
const withApi = ({ apiPort }) => ({ apiPort });
const withOta = ({ otaPort }) => ({ otaPort });

/** Changes one of the images, and gives no flags. */
function spoil(kind, change) {
  return ({ images }) => void change(join(images, `wattlet-esp32-${kind}.bin`), images);
}

for (const [what, peer, flagsFor, message] of [
  ["Tasmota on an ESP8266", { ...tasmota, chip: "esp8266" }, undefined, /has an ESP8266/],
  [
    "Tasmota on an ESP32-S3",
    { ...tasmota, chip: "esp32s3" },
    undefined,
    /only for the ESP32 and the ESP32-C3/,
  ],
  ["2 MB of flash", { ...tasmota, flash: 2 }, undefined, /2 MB of flash/],
  ["pins with no relay", { ...tasmota, relay: false }, undefined, /no relay that Wattlet could drive/],
  ["a profile with no relay", tasmota, () => ({ profile: "meter-dsmr" }), /has no relay/],
  ["a profile for another chip", tasmota, () => ({ profile: "athom-plug-v3" }), /ESP32-C3|esp32c3/],
  [
    "Tasmota with no password given",
    { ...tasmota, password: "a" },
    () => ({ password: undefined }),
    /--password/,
  ],
  [
    "Tasmota with a wrong password",
    { ...tasmota, password: "a" },
    () => ({ password: "b" }),
    /password is wrong/,
  ],
  [
    "a twin build",
    tasmota,
    spoil("recovery", (path) => rmSync(path)),
    /wattlet build --chip esp32 --layout recovery/,
  ],
  [
    "a cut image",
    tasmota,
    spoil("ota", (path) => writeFileSync(path, readFileSync(path).subarray(0, 9999))),
    /cut short/,
  ],
  [
    "a damaged image",
    tasmota,
    spoil("recovery", (path) => writeFileSync(path, readFileSync(path).fill(1, 999, 1001))),
    /damaged/,
  ],
  [
    "an image for another chip",
    tasmota,
    spoil("ota", (path) => writeFileSync(path, firmwareImage({ chip: "esp32c3" }))),
    /it is for esp32c3/,
  ],
  [
    "the firmware as the recovery image",
    tasmota,
    spoil("recovery", (path) => writeFileSync(path, firmwareImage())),
    /holds the main image/,
  ],
  [
    "Tasmota as the firmware",
    tasmota,
    spoil("ota", (path, images) => copyFileSync(join(images, "tasmota32.bin"), path)),
    /is not Wattlet/,
  ],
  [
    "a folder that cannot take the backup",
    tasmota,
    ({ images }) => ({ backups: join(images, "manifest.json") }),
    /cannot write/,
  ],
  ["ESPHome with no profile", esphome, () => ({ profile: undefined }), /--profile/],
  ["ESPHome on an ESP8266, by its API", { ...esphome, chip: "esp8266" }, withApi, /has an ESP8266/],
  ["ESPHome on an ESP8266, by its upload", { ...esphome, chip: "esp8266" }, withOta, /has an ESP8266/],
  ["ESPHome on an ESP32-C6", { ...esphome, chip: "esp32c6" }, withApi, /only for the ESP32 and the ESP32-C3/],
  [
    "ESPHome with a wrong password",
    { ...esphome, password: "a" },
    () => ({ password: "b" }),
    /password is wrong/,
  ],
  [
    "a wrong OTA password",
    { ...esphome, web: false, password: "a" },
    (plug) => ({ ...withOta(plug), otaPassword: "b" }),
    /OTA password is wrong/,
  ],
  [
    "a sensor that is no total",
    esphome,
    () => ({ total: ["Power"] }),
    /no energy sensor "Power".*"Total Energy"/,
  ],
])
  test(`install refuses ${what}, and sends nothing`, async (t) => {
    const plug = await ownedPlug(t, peer);
    await assert.rejects(plug.install(flagsFor?.(plug)), message);
    assert.deepEqual(changesSentTo(plug.rig), []);
    plug.rig.advance(5000);
    assert.equal(plug.rig.device.slots.program, "peer");
  });

test("install names a web server that is none of the three", async (t) => {
  const plug = await ownedPlug(t, tasmota);
  const server = createServer((_, response) => response.end("<h1>A printer</h1>"));
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close());
  await assert.rejects(
    plug.install({}, { at: `127.0.0.1:${server.address().port}` }),
    /not as Tasmota, ESPHome or Wattlet/,
  );
});

test("the installer's own refusal is shown, and Tasmota can be put back as it was", async (t) => {
  const plug = await ownedPlug(t, { ...tasmota, secureBoot: true });
  await assert.rejects(plug.install(), /cannot be moved: .*secure boot.*wattlet uninstall/i);
  plug.rig.advance(10_000);
  await plug.uninstall();
  await plug.assertBackInTasmota(12.5);
});

test("uninstall refuses a twin layout, and files that are not clearly one peer's", async (t) => {
  const plug = await ownedPlug(t, tasmota);
  const rigs = [startRig({ layout: "twin" }), startRig({ layout: "recovery" })];
  const [twin, at] = await Promise.all(rigs.map((rig) => expose(t, rig)));
  const named = (...names) => ({ image: names.map((name) => join(plug.images, name)) });
  await assert.rejects(plug.uninstall({}, { at: twin }), /twin layout/);
  for (const [flags, message] of [
    [{}, /both Tasmota and ESPHome/],
    [{ images: plug.home }, /no image of Tasmota or ESPHome/],
    [named("tasmota32.bin", "esphome.ota.bin"), /both Tasmota and ESPHome/],
    [named("wattlet-esp32-ota.bin"), /neither Tasmota nor ESPHome/],
    [named("manifest.json"), /not ESP32 firmware/],
    [{ to: "esphome", yes: false }, /no terminal/],
  ])
    await assert.rejects(plug.uninstall(flags, { at }), message);
  assert.match(
    await plug.uninstall({ to: "Tasmota", dryRun: true }, { at }),
    /tasmota32-safeboot.bin and .*tasmota32.bin/,
  );
  assert.deepEqual(rigs.flatMap(changesSentTo), []);
});

test("uninstall takes every outlet's total, and says that the export total stays behind", async (t) => {
  const plug = await ownedPlug(t, tasmota);
  const rig = startRig({ layout: "recovery", profile: "meter-bl0906" });
  rig.set({ set_energy6: 66, set_energy_export: 7 });
  const plan = await plug.uninstall({ to: "Tasmota", dryRun: true }, { at: await expose(t, rig) });
  assert.match(plan, /the energy total, (0 kWh and ){5}66 kWh[^]*the export total, 7 kWh/);
});
