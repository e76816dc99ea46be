import assert from "node:assert/strict";
import { test } from "node:test";
import { startBroker } from "../support/broker.js";
import { eventually } from "../support/common.js";
import { reservePort } from "../support/ports.js";
import { startDevice } from "../support/device.js";
import { assertValidDiscovery } from "../support/discovery-rules.js";
import { firmwareImage } from "../../node/firmware-image.js";
import { connectHomeAssistant } from "../support/home-assistant.js";
import { startRig } from "../support/rig.js";
import { needsChromium, openPhone } from "./phone.js";

const SSID = "Ann's <img src=x> & <b>café";
const PASSPHRASE = " **** star*light ";
const PASSWORD = "sésame: ouvre-toi";

test("a new device is set up, discovered, switched and updated from a phone", needsChromium, async (t) => {
  const broker = await startBroker(t);
  const assistant = await connectHomeAssistant(t, broker);
  const device = await startDevice(t, "--unprovisioned");
  await device.bench("wifi", {
    networks: [
      { ssid: "Next door", password: "not ours at all", signal: -80 },
      { ssid: SSID, password: PASSPHRASE, signal: -50 },
    ],
  });
  const phone = await openPhone(t, device, { timezoneId: "Europe/Berlin" });
  const { page } = phone;

  await page.getByRole("radio", { name: "Generic BL0940 plug" }).check();
  await phone.press("Continue");

  await page.getByRole("radio", { name: SSID }).check();
  await phone.fill("Passphrase", "not the right one");
  await phone.press("Join");
  await phone.alerted(/Could not join .*café.*passphrase/);
  assert.equal(await page.locator("main img, main b").count(), 0);
  assert.equal((await device.get("/settings")).wifi.ssid, "");
  await phone.fill("Passphrase", PASSPHRASE);
  await phone.press("Join");

  await phone.sees(`Joined “${SSID}”`);
  await phone.fill("Name", "Kettle");
  await phone.press("Continue");
  await phone.fill("Broker", `127.0.0.1:${broker.port}`);
  await phone.press("Test and continue");
  await phone.sees("Connected to the broker.");
  await assistant.discover();
  assertValidDiscovery(assistant.topic, assistant.config);
  assert.equal((await device.get("/info")).name, "Kettle");

  await phone.fill("Password", "short");
  await phone.fill("Repeat it", "short");
  await phone.press("Finish");
  await phone.alerted("at least 8");
  await phone.fill("Password", PASSWORD);
  await phone.fill("Repeat it", "something else");
  await phone.press("Finish");
  await phone.alerted("differ");
  await phone.fill("Repeat it", PASSWORD);
  await phone.press("Finish");
  await phone.sees(/^http:\/\/wattlet-\w+\.local$/);
  assert.equal((await device.call("GET", "/state")).status, 401);
  await device.advance(10_000);

  await phone.press("Open the dashboard");
  await phone.live();
  await phone.relay(false).click();
  await phone.relay(true).waitFor();
  assert.equal((await device.truth()).relay, true);
  await eventually(() => assistant.state("relay") === "ON");

  await phone.visit("Settings");
  await phone.fold("Time");
  assert.equal(await phone.field("Time zone").inputValue(), "<+01>-1<+02>,M3.5.0,M10.5.0/3");

  const before = await device.truth();
  await phone.visit("System");
  await phone.fold("Update");
  await phone.choose("Firmware file", "wattlet.bin", firmwareImage({ bytes: 1_200_000 }));
  await phone.press("Install");
  await phone.sees("on trial");
  await device.advance(120_000);
  await phone.sees("The last update was confirmed.");
  const after = await device.truth();
  assert.equal(after.boots, before.boots + 1);
  assert.equal(after.relayMoves, before.relayMoves);
});

test("a pasted profile, a typed network, no broker and no password", needsChromium, async (t) => {
  const device = await startDevice(t, "--unprovisioned");
  await device.bench("wifi", { networks: [] });
  const phone = await openPhone(t, device);

  await phone.page.getByRole("radio", { name: "Paste a profile" }).check();
  await phone.fill("Profile", '{"id": "mine", "name": "My plug", "relays": [{"pin": 99}]}');
  await phone.press("Continue");
  await phone.alerted("pin");
  await phone.fill("Profile", '{"id": "mine", "name": "My plug", "relays": [{"pin": 4}]}');
  await phone.press("Continue");

  await phone.sees("No networks found");
  await device.bench("wifi", { networks: [{ ssid: "Hidden", password: "in plain sight", signal: -60 }] });
  await phone.fill("Network name", "Hidden");
  await phone.fill("Passphrase", "in plain sight");
  // A phone loses the access point for a moment when the device changes channel.
  await phone.page.route("**/info", (route) => route.abort(), { times: 2 });
  await phone.press("Join");

  await phone.sees("Give it a name");
  await phone.press("Continue");
  await phone.fill("Broker", `127.0.0.1:${await reservePort()}`);
  await phone.press("Test and continue");
  await phone.alerted("Could not connect to the broker");
  await phone.press("Skip MQTT");

  await phone.press("Use no password");
  await phone.sees("Anyone on your network");
  await phone.confirm("Use no password");
  await phone.sees("All set");
  await device.advance(10_000);
  await phone.press("Open the dashboard");
  await phone.live();
  await phone.relay(false).waitFor();
  assert.equal(await phone.page.locator(".chart").count(), 0);
  assert.equal(await phone.page.getByRole("link", { name: "History" }).count(), 0);

  const { setup, passwordSet, wifi, broker, profile, time } = await device.get("/info");
  assert.deepEqual(
    [setup, passwordSet, wifi.ssid, broker.status, profile.id],
    [false, false, "Hidden", "unused", "mine"],
  );
  assert.notEqual(time, null);
});

test("a backup is restored in the wizard, and the ESPHome key is copied", needsChromium, async (t) => {
  const device = await startDevice(t, "--unprovisioned");
  await device.bench("wifi", { networks: [{ ssid: "Shed", password: "spade and fork", signal: -70 }] });
  const old = startRig({ profile: "sonoff-minir4", settings: { device: { name: "Dryer" } } });
  const phone = await openPhone(t, device, { permissions: ["clipboard-read"] });

  await phone.fold("Restore a backup instead");
  await phone.choose("Backup file", "dryer.json", Buffer.from(old.request("GET", "/backup").text));
  await phone.press("Restore");
  await phone.confirm("Restore");
  await phone.sees("Restored.");
  await phone.page.getByRole("radio", { name: "Shed" }).check();
  await phone.fill("Passphrase", "spade and fork");
  await phone.press("Join");
  await phone.page.getByPlaceholder("Dryer").waitFor();
  await phone.press("Continue");

  await phone.press("Make a key");
  await phone.press("Copy");
  assert.match(await phone.page.evaluate("navigator.clipboard.readText()"), /^[\w+/]{43}=$/);
  await phone.press("Continue with ESPHome");
  await phone.sees("Set a password");
  assert.equal((await device.get("/info")).profile.id, "sonoff-minir4");
});

test("the network and the board can be changed after setup", needsChromium, async (t) => {
  const device = await startDevice(t);
  const home = { ssid: (await device.get("/info")).wifi.ssid, signal: -60 };
  await device.bench("wifi", { networks: [home, { ssid: "Shed", password: "spade and fork", signal: -70 }] });
  const phone = await openPhone(t, device, { path: "/#/settings" });
  await phone.live();

  await phone.fold("Wi-Fi");
  await phone.press("Change network");
  await phone.page.getByRole("radio", { name: "Shed" }).check();
  await phone.fill("Passphrase", "rake and hoe");
  await phone.press("Join");
  await phone.alerted("Could not join");
  await phone.live();
  await phone.fill("Passphrase", "spade and fork");
  await phone.press("Join");
  await phone.sees("On “Shed”");
  await phone.live();

  await phone.visit("System");
  await phone.fold("Board");
  await phone.page.getByRole("radio", { name: "Rowi2" }).check();
  await phone.press("Use this board");
  await phone.page.getByRole("banner").getByText("Rowi2").waitFor();
});

test("a pasted Tasmota template is taken, with its warnings shown", needsChromium, async (t) => {
  const device = await startDevice(t, "--unprovisioned");
  const phone = await openPhone(t, device);
  const GPIO = Object.assign(Array(36).fill(0), { 0: 32, 4: 224, 5: 352 });

  await phone.page.getByRole("radio", { name: "Tasmota template" }).check();
  await phone.fill("Profile", JSON.stringify({ NAME: "Shed relay", GPIO, FLAG: 0, BASE: 1 }));
  await phone.press("Continue");
  await phone.alerted(/GPIO 5: Counter 1 .* not carried over/);
  assert.equal((await device.get("/info")).profile.name, "Shed relay");
});

test(
  "the boards are searched by maker and name, and a known template offers its product",
  needsChromium,
  async (t) => {
    const device = await startDevice(t, "--unprovisioned");
    const phone = await openPhone(t, device);
    const shown = () => phone.page.locator(".boards .name").allTextContents();
    const paste = "Paste a profile or a Tasmota template…";

    await phone.page.getByRole("heading", { name: "KinCony" }).waitFor();
    await phone.fill("Search by maker or name", " lite SONOFF dualr3");
    await eventually(async () => (await shown()).join() === `${paste},Sonoff Dual R3 Lite`);
    await phone.fill("Search by maker or name", "toaster");
    await phone.sees("No such board is built in");

    await phone.page.getByRole("radio", { name: paste }).check();
    await phone.fill("Profile", "esphome:\n  name: plug");
    await phone.press("Continue");
    await phone.alerted("ESPHome YAML");
    const GPIO = Object.assign(Array(36).fill(0), { 0: 32, 22: 224 });
    await phone.fill("Profile", JSON.stringify({ NAME: "Sonoff MINIR4", GPIO, FLAG: 0, BASE: 1 }));
    await phone.press("Continue");
    await phone.press("Use the built-in Sonoff MINIR4 instead");
    await eventually(async () => (await device.get("/info")).profile.id === "sonoff-minir4");
  },
);
