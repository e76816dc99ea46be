import assert from "node:assert/strict";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import api from "@2colors/esphome-native-api";
import { firmwareImage } from "../../node/firmware-image.js";
import { scratchFolder } from "../support/common.js";
import { startDevice } from "../support/device.js";
import { basicLogin, peerRig, postFile } from "../support/peer.js";

const esphome = (options = {}) => peerRig({ firmware: "esphome", ...options });
const RECOVERY = firmwareImage({ version: "Wattlet recovery 9.9.9" });

test("it counts, switches and tells of it, and keeps its total and network in NVS", () => {
  const rig = esphome();
  rig.device.mains.load = { voltage: 230, current: 2, powerFactor: 1 };
  rig.advance(3_600_000);
  assert.equal(rig.request("POST", "/switch/relay/turn_off").status, 200);
  assert.equal(rig.device.board.relays[0].closed, false);
  assert.equal(JSON.parse(rig.request("GET", "/sensor/total_energy").text).state, "12.960 kWh");
  assert.match(rig.request("GET", "/events").text, /event: ping[^]*"id":"sensor-voltage","name":"Voltage"/);
  rig.advance(60_000);
  const nvs = rig.device.storage.openNvs("esphome");
  assert.equal(new Float32Array(nvs.read("173145652"))[0].toFixed(2), "12.96");
  assert.equal(Buffer.from(nvs.read("88491487")).toString("utf8", 0, 14), "Virtual Wi-Fi\0");
  assert.equal(esphome({ wifi: "compiled" }).device.storage.openNvs("esphome").read("88491487"), undefined);
});

test("its web upload needs the password, and answers 200 to a failure too", () => {
  const rig = esphome({ password: "sesame" });
  assert.equal(postFile(rig, "/update", RECOVERY).status, 401);
  const cut = postFile(rig, "/update", RECOVERY.subarray(0, 9000), basicLogin("sesame"));
  assert.deepEqual([cut.status, cut.text], [200, "Update Failed!"]);
  assert.equal(postFile(rig, "/update", RECOVERY, basicLogin("sesame")).text, "Update Successful!");
  rig.advance(1000);
  assert.equal(rig.device.slots.program, "recovery");
});

test("the simulator writes images, goes on where it was, and has an API that a real client reads", async (t) => {
  const data = scratchFolder(t);
  const first = await startDevice(
    t,
    "--data",
    data,
    "--peer",
    "esphome",
    "--peer-option",
    "project=maker.plug",
  );
  for (const name of [
    "wattlet-esp32-recovery.bin",
    "wattlet-esp32-ota.bin",
    "manifest.json",
    "tasmota32.bin",
  ])
    assert.ok(existsSync(join(data, "images", name)), name);
  await first.bench("load", { current: 10 });
  await first.advance(600_000);
  await first.stop();

  const second = await startDevice(t, "--data", data);
  assert.ok((await second.get("/sensor/total_energy")).value > 12.8);
  const port = Number(/ api=\S+:(\d+)/.exec(second.output.join("\n"))[1]);
  const client = new api.Client({ host: "127.0.0.1", port, reconnect: false });
  client.connect();
  await once(client, "initialized");
  client.disconnect();
  assert.deepEqual([client.deviceInfo.name, client.deviceInfo.projectName], ["kitchen-plug", "maker.plug"]);
  assert.ok(Object.values(client.entities).some(({ name }) => name === "Total Energy"));
});
