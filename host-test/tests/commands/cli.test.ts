import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { test } from "node:test";
import { assertNear, scratchFolder } from "../support/common.js";
import { CLI, startDevice } from "../support/device.js";

const HURRY = new URL("hurry.js", import.meta.url).href;

/** Runs a command with no terminal. Its waiting moves the device's clock. */
function wattlet({ benchUrl }, home, ...words) {
  const env = { ...process.env, XDG_STATE_HOME: home, WATTLET_PASSWORD: "open sesame", BENCH_URL: benchUrl };
  return new Promise((done) =>
    execFile(
      process.execPath,
      ["--import", HURRY, CLI, ...words, "--images", "images"],
      { cwd: home, env },
      (error, stdout, stderr) => done({ status: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

for (const [peer, ...flags] of [["tasmota"], ["esphome", "--profile", "plug-bl0940"]])
  test(`the commands move a simulated ${peer} in and back out`, async (t) => {
    const home = scratchFolder(t);
    const ports = peer === "esphome" ? ["--peer-ota-port", "0", "--peer-api-port", "0"] : [];
    const device = await startDevice(
      t,
      "--peer",
      peer,
      "--data",
      home,
      ...ports,
      "--peer-option",
      "password=open sesame",
    );
    await device.bench("load", { current: 0 });
    const installed = await wattlet(
      device,
      home,
      "install",
      `${device.url.toUpperCase()}/`,
      "--yes",
      ...flags,
    );
    assert.deepEqual([installed.status, installed.stderr], [0, ""]);
    assert.match(installed.stdout, /Sending the firmware: 100%\n[^]*Energy total: 12.5 kWh\n {2}Relay: on\n/);
    assertNear(Number(/Meter: ([\d.]+) V/.exec(installed.stdout)[1]), 230, 0.005);

    const left = await wattlet(device, home, "uninstall", device.url, "--yes");
    assert.deepEqual([left.status, left.stderr], [0, ""]);
    assert.match(left.stdout, /Energy total: 12.5 kWh\n[^]*Done/);
    assert.equal((await device.truth()).relay, true);
  });
