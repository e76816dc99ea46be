import assert from "node:assert/strict";
import { test } from "node:test";
import { eventually } from "../../../support/common.js";
import { startDevice } from "../../../support/device.js";

test("the bench's phone lists, reads and switches a plug, and a stranger cannot", async (t) => {
  const device = await startDevice(t);
  const { services } = await (await fetch(`${device.benchUrl}/bench/ble`)).json();
  const all = services.flatMap(({ characteristics }) => characteristics);
  const uuidOf = (name) => all.find(({ description }) => description === name).uuid;
  const read = async (uuid) => Buffer.from((await device.bench("ble/read", { uuid })).hex, "hex");
  assert.equal(String(await read("00002A29-0000-1000-8000-00805F9B34FB")), "Wattlet");

  const write = (values) => device.bench("ble/write", { uuid: uuidOf("Relay"), ...values });
  await assert.rejects(write({ hex: "01", paired: false }), /insufficient authentication/);
  await assert.rejects(write({ hex: "02" }), /value not allowed/);
  await assert.rejects(write({ hex: "0" }), /body.hex: must be pairs of hex digits/);
  assert.equal((await device.truth()).relay, false);

  await device.bench("load", { voltage: 230, current: 2, powerFactor: 1 });
  await write({ hex: "01" });
  await eventually(async () => (await device.truth()).relay);
  await device.advance(5000);
  assert.ok(Math.abs((await read(uuidOf("Power"))).readDoubleLE() - 460) < 5);
});
