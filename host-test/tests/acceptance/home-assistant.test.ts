import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { NO_ANSWER } from "../../../modules/platform/mqtt-refusal.js";
import { MOSQUITTO, startBroker } from "../support/broker.js";
import { assertNear, eventually, scratchFolder } from "../support/common.js";
import { startDevice } from "../support/device.js";
import { assertValidDiscovery } from "../support/discovery-rules.js";
import { connectHomeAssistant } from "../support/home-assistant.js";

async function household(t, ...flags) {
  const broker = await startBroker(t);
  const assistant = await connectHomeAssistant(t, broker);
  const device = await startDevice(t, "--mqtt", broker.url, ...flags);
  await assistant.discover();
  return { broker, assistant, device };
}

for (const [profile, ratedAmperes] of [
  ["plug-bl0940", 15],
  ["rowi2", 10],
]) {
  test(`${profile} is discovered, switches, and measures within 0.5 %`, async (t) => {
    const { assistant, device } = await household(t, "--profile", profile);
    assertValidDiscovery(assistant.topic, assistant.config);
    for (const id of ["signal", "uptime", "reset_reason", "free_memory"]) {
      assert.equal(assistant.config.cmps[id].ent_cat, "diagnostic");
      assert.notEqual(assistant.state(id), "None");
    }
    assert.equal(assistant.state("relay"), "OFF");
    await assistant.command("relay", "ON");
    await eventually(async () => (await device.truth()).relay && assistant.state("relay") === "ON");

    for (const load of [
      { voltage: 230, current: 0.022, powerFactor: 1 },
      { voltage: 120, current: 2, powerFactor: 0.6 },
      { voltage: 245, current: ratedAmperes, powerFactor: 0.98 },
    ]) {
      await device.bench("load", load);
      await device.advance(2000);
      const expected = { ...load, power: load.voltage * load.current * load.powerFactor };
      await eventually(async () => {
        const state = await device.state();
        for (const id of ["voltage", "current", "power"]) {
          assertNear(state[id], expected[id], 0.005, id);
          assertNear(Number(assistant.state(id)), expected[id], 0.005, `${id} over MQTT`);
        }
        return true;
      });
    }
    await device.advance(900_000);
    // So that the total stands still between the two requests.
    await device.bench("load", { current: 0 });
    const { trueEnergyWh } = await device.advance(3000);
    assertNear((await device.state()).energy * 1000, trueEnergyWh, 0.005, "energy");
  });
}

test("it announces itself again after a broker restart, and on Home Assistant's birth", async (t) => {
  const { broker, assistant, device } = await household(t);
  await broker.stop();
  assistant.forget();
  await device.set({ relay: true });
  await device.advance(600_000);
  await broker.start();
  await device.advance(30_000);
  // The jump can outrun a slow broker's answer, and the next try is then up to half a minute away.
  await eventually(async () => {
    const { status, error } = (await device.get("/info")).broker;
    if (error === NO_ANSWER) await device.advance(2000);
    return status === "connected";
  });
  await assistant.discover();
  await eventually(() => assistant.state("relay") === "ON");

  assistant.forget();
  await assistant.client.publishAsync("homeassistant/status", "online");
  await assistant.discover();
  const topics = assistant.messages.map(({ topic }) => topic);
  assert.ok(topics.indexOf(assistant.topic) < topics.lastIndexOf(assistant.config.cmps.relay.stat_t));
});

test("a Wi-Fi outage shows as offline, the button still works, and it comes back", async (t) => {
  const { assistant, device } = await household(t);
  await device.bench("wifi", { up: false });
  await eventually(() => assistant.availability() === "offline");
  await assert.rejects(device.state());
  await device.bench("button", { ms: 100 });
  assert.equal((await device.advance(600_000)).relay, true);

  await device.bench("wifi", { up: true });
  await device.advance(30_000);
  await eventually(() => assistant.availability() === "online" && assistant.state("relay") === "ON");
  assert.equal(assistant.state("button"), undefined, "a stale press must not fire an automation");
  await assistant.command("relay", "off");
  await eventually(async () => !(await device.truth()).relay);
});

test("a retained command never switches, and clearing it does no harm", async (t) => {
  const { assistant, device } = await household(t);
  await device.bench("wifi", { up: false });
  await eventually(() => assistant.availability() === "offline");
  await assistant.command("relay", "ON", { retain: true, qos: 1 });
  await device.bench("wifi", { up: true });
  await eventually(() => device.output.some((line) => line.includes("ignored a retained command for relay")));
  assert.equal((await device.truth()).relayMoves, 0);

  await assistant.command("relay", "", { retain: true });
  await assistant.command("relay", "x".repeat(20_000));
  await assistant.command("relay", "maybe");
  await assistant.command("led", " Off\r\n");
  await eventually(() => assistant.state("led") === "OFF");
  assert.equal((await device.truth()).relayMoves, 0);
  await eventually(() =>
    device.output.some((line) => line.includes('relay: must be true or false, not "maybe"')),
  );
  assert.ok(device.output.some((line) => line.includes("over 512 bytes")));
});

test("presses arrive as events, and a silent chip as unknown readings", async (t) => {
  const { assistant, device } = await household(t);
  await device.bench("button", { ms: 1500 });
  await eventually(() => assistant.state("button") === '{"event_type":"long"}');
  await device.bench("meter", { silent: true });
  await device.advance(5000);
  await eventually(() => assistant.state("voltage") === "None" && assistant.state("fault") === "ON");
});

test("a login works, and a wrong one is named", { skip: !MOSQUITTO && "needs mosquitto" }, async (t) => {
  const folder = scratchFolder(t);
  const passwords = join(folder, "passwords");
  execFileSync("mosquitto_passwd", ["-c", "-b", passwords, "plug", "p@ss:wörd*"]);
  chmodSync(folder, 0o755);
  chmodSync(passwords, 0o644);
  const broker = await startBroker(t, `password_file ${passwords}`);
  const assistant = await connectHomeAssistant(t, broker, { username: "plug", password: "p@ss:wörd*" });
  const device = await startDevice(t, "--mqtt", broker.url.replace("//", "//plug:wrong@"));
  await eventually(() => device.output.some((line) => line.includes("refused the user name or password")));

  const settings = await device.configure({ mqtt: { password: "p@ss:wörd*" } });
  await assistant.discover();
  assert.doesNotMatch(JSON.stringify([settings, device.output]), /wrong|p@ss/);
});
