import { buildSync } from "esbuild";
import assert from "node:assert/strict";
import { test } from "node:test";
import { ROOT } from "../../support/common.js";
import { startRig } from "../../support/rig.js";

// The package is made for bundlers.
const stdin = { contents: 'export * from "improv-wifi-serial-sdk/dist/serial.js"', resolveDir: ROOT };
const [{ text }] = buildSync({ stdin, bundle: true, format: "esm", write: false }).outputFiles;
const { ImprovSerial } = await import(`data:text/javascript,${encodeURIComponent(text)}`);

async function connect(t, rig) {
  const line = rig.board.console;
  const ticker = setInterval(() => rig.advance(100), 1);
  t.after(() => clearInterval(ticker));
  const port = {
    readable: new ReadableStream({
      start: (stream) => void (line.onBytes = (bytes) => stream.enqueue(bytes)),
    }),
    writable: new WritableStream({ write: (bytes) => line.send(bytes) }),
  };
  const improv = new ImprovSerial(port, { log() {}, debug() {}, error: assert.fail });
  await improv.initialize(3000);
  return improv;
}

test("improv-wifi-serial-sdk scans, fails with a wrong passphrase, and provisions", async (t) => {
  const rig = startRig({ settings: { wifi: {} } });
  const others = Array.from({ length: 15 }, (_, index) => ({
    ssid: `${index}`.padEnd(32, "x"),
    password: "",
    signal: -90,
  }));
  rig.device.wifi.networks = [{ ssid: "Café", password: "pass*word", signal: -45 }, ...others];
  rig.board.console.send(Buffer.from("IMPIMPROV\x01\x03\xffcut off"));
  rig.advance(1000);
  const improv = await connect(t, rig);
  assert.deepEqual([improv.state, improv.info.firmware, improv.info.chipFamily], [2, "Wattlet", "ESP32"]);
  const networks = await improv.scan();
  assert.deepEqual([networks.length, networks.at(-1)], [16, { name: "Café", rssi: -45, secured: true }]);

  await assert.rejects(improv.provision("Café", "wrong word"));
  assert.equal(improv.error, 3);
  await improv.provision("Café", "pass*word");
  assert.deepEqual(
    [improv.state, improv.nextUrl, rig.device.wifi.joined.ssid],
    [4, "http://127.0.0.1/", "Café"],
  );

  assert.equal(await improv.setHostname("Kitchen-Plug"), "kitchen-plug");
  await assert.rejects(improv.setHostname("no spaces"));
  assert.equal(improv.error, 5);
  assert.equal(await improv.setDeviceName("Küche"), "Küche");
  await assert.rejects(improv.requestNetworkState());
  assert.equal(improv.error, 2);
  rig.advance(6000);
  assert.deepEqual(
    [rig.device.lan.advertised.host, rig.device.wifi.accessPoint],
    ["kitchen-plug", undefined],
  );
});

test("a bad checksum is an error, and a board that uses the console's pins has no Improv", () => {
  for (const [profile, expected] of [
    ["plug-bl0940", "\nIMPROV\x01\x02\x01\x01\xe2\n"],
    [{ relays: [{ pin: 1 }] }, ""],
  ]) {
    const rig = startRig({ profile });
    let heard = "";
    rig.board.console.onBytes = (bytes) => (heard += Buffer.from(bytes).toString("latin1"));
    rig.board.console.send(Buffer.from("IMPROV\x01\x03\x02\x02\x00\x00", "latin1"));
    rig.advance(200);
    assert.equal(heard, expected);
  }
});
