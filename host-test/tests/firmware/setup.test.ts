import fc from "fast-check";
import assert from "node:assert/strict";
import { createSocket } from "node:dgram";
import { Resolver } from "node:dns/promises";
import { once } from "node:events";
import { test } from "node:test";
import { RIG_ID, startRig } from "../support/rig.js";

const HOME = { ssid: "Home", password: "correct horse", signal: -50 };

function newDevice(settings = {}, profile = "plug-bl0940") {
  const rig = startRig({ profile, settings: { wifi: {}, mqtt: {}, ...settings } });
  rig.device.wifi.networks = [HOME];
  return rig;
}

function join(rig, credentials) {
  rig.ok("POST", "/wifi/join", credentials);
  rig.advance(12_000);
  return rig.ok("GET", "/info").wifi;
}

const PROBES = [
  ["captive.apple.com", "/hotspot-detect.html"],
  ["connectivitycheck.gstatic.com", "/generate_204"],
  ["www.google.com", "/gen_204"],
  ["www.msftconnecttest.com", "/connecttest.txt"],
  ["www.msftconnecttest.com", "/redirect"],
  ["www.msftncsi.com", "/ncsi.txt"],
  ["detectportal.firefox.com", "/canonical.html"],
  ["detectportal.firefox.com", "/success.txt"],
  ["example.test", "/"],
];

test("every probe is sent to the setup page, uncached and with a body, ahead of the login", () => {
  const rig = newDevice({ auth: { password: "a password" } });
  assert.deepEqual(rig.device.wifi.accessPoint, {
    ssid: "Wattlet 000001",
    password: undefined,
    address: "192.168.4.1",
  });
  for (const [host, path] of PROBES) {
    const { status, head, text } = rig.request("GET", path, "", `Host: ${host}\r\n`);
    assert.equal(status, 302);
    assert.match(head, /Cache-Control: no-store.*Location: http:\/\/192.168.4.1\//s);
    assert.ok(text.length > 0 && !/success/i.test(text));
  }
  assert.equal(rig.request("GET", "/", "", "Host: 192.168.4.1\r\n").text, "the app");
});

test("a real resolver gets the portal's address, which can be changed, for every name", async (t) => {
  const rig = newDevice({ portal: { address: "198.51.100.1" } });
  const relay = createSocket("udp4");
  t.after(() => relay.close());
  await once(relay.bind(0, "127.0.0.1"), "listening");
  relay.on("message", (bytes, { port }) =>
    rig.device.lan.deliver(bytes, 53, { address: "198.51.100.2", port }),
  );
  rig.device.lan.onDatagram = (bytes, _address, port) => relay.send(bytes, port, "127.0.0.1");
  const resolver = new Resolver({ tries: 1, timeout: 5000 });
  resolver.setServers([`127.0.0.1:${relay.address().port}`]);
  assert.deepEqual(await resolver.resolve4("Anything.At-All.test"), ["198.51.100.1"]);
  await assert.rejects(resolver.resolve6("anything.test"), { code: "ENODATA" });
  assert.match(rig.request("GET", "/gen_204").head, /Location: http:\/\/198.51.100.1\//);
});

test("the DNS server survives any datagram, and ignores the home network", () => {
  const rig = newDevice();
  const query = [0, 1, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1, 97, 0, 0, 1, 0, 1];
  const answers = [];
  rig.device.lan.onDatagram = (bytes) => answers.push(bytes);
  rig.device.lan.deliver(query, 53, { address: "192.168.40.2", port: 9 });
  assert.equal(answers.length, 0);
  const property = fc.property(fc.nat(query.length), fc.uint8Array({ maxLength: 600 }), (kept, rest) => {
    rig.device.lan.deliver([...query.slice(0, kept), ...rest], 53, { address: "192.168.4.2", port: 9 });
    assert.ok(rig.device.crashes === 0 && answers.every(({ length }) => length <= 288));
  });
  fc.assert(property, { seed: 53, numRuns: 500 });
  assert.ok(answers.length > 0);
});

test("a failed join says why and saves nothing; the access point stays", () => {
  const rig = newDevice();
  assert.match(join(rig, { ssid: "Home", password: "wrong horse" }).trial.error, /passphrase was refused/);
  assert.match(join(rig, { ssid: "Elsewhere" }).trial.error, /not found/);
  assert.match(rig.call("POST", "/wifi/join", { ssid: "Home", password: "short" }).body.error, /8 to 63/);
  rig.advance(3_600_000);
  assert.deepEqual([rig.ok("GET", "/settings").wifi.ssid, rig.ok("GET", "/info").setup], ["", true]);
  assert.deepEqual(rig.board.ear.tones, [1, 2, 2]);
});

test("each way in which a join fails is told apart, after as long as the radio takes", () => {
  for (const [network, credentials, mishaps, seconds, error] of [
    [{ security: "wpa2" }, { password: "wrong horse" }, [], 7, /passphrase was refused \(reason 15\)/],
    [{ security: "wpa3" }, { password: "wrong horse" }, [], 4, /passphrase was refused \(reason 202\)/],
    [{}, { password: "" }, [], 3, /security does not fit.*210/],
    [{ password: "" }, {}, [], 3, /security does not fit.*210/],
    [{}, { ssid: "Elsewhere" }, [], 7, /not found.*201/],
    [{}, {}, [2, 205, 205], 7, /did not answer; check the passphrase.*reason 2\)/],
    [{}, {}, [5, 5, 5], 7, /did not let the device join \(reason 5\)/],
  ]) {
    const rig = newDevice();
    Object.assign(rig.device.wifi, { networks: [{ ...HOME, ...network }], mishaps });
    rig.ok("POST", "/wifi/join", { ...HOME, ...credentials });
    rig.advance(1000 * (seconds - 1));
    assert.equal(rig.ok("GET", "/info").wifi.trial.status, "joining", String(error));
    rig.advance(1000);
    assert.match(rig.ok("GET", "/info").wifi.trial.error, error);
  }
});

test("two attempts that go astray neither fail a join nor lead to the fallback network", () => {
  const rig = newDevice();
  rig.device.wifi.networks.push({ ...HOME, signal: -30, security: "wpa3" }, { ssid: "Spare", signal: -70 });
  rig.device.wifi.mishaps = [201, 2];
  assert.equal(join(rig, HOME).trial.status, "joined");
  rig.configure({ wifi: { fallbackSsid: "Spare" } });
  rig.device.wifi.mishaps = [2, 205];
  rig.powerCut();
  rig.advance(10_000);
  assert.deepEqual([rig.device.wifi.joined.ssid, rig.state().signal], ["Home", -30]);
});

test("the access point moves out of a home network that overlaps it, and setup goes on", () => {
  for (const [stored, address, netmask, router, moved] of [
    [undefined, "192.168.4.23", "255.255.255.0", "192.168.4.1", "172.29.4.1"],
    [undefined, "192.168.7.23", "255.255.252.0", "192.168.4.1", "172.29.4.1"],
    [undefined, "192.168.4.200", "255.255.255.128", "192.168.4.129", "172.29.4.1"],
    ["172.16.9.1", "172.20.0.23", "255.240.0.0", "172.16.0.1", "10.229.4.1"],
    [undefined, "192.168.5.23", "255.255.255.0", "192.168.5.1", "192.168.4.1"],
  ]) {
    const rig = newDevice({ portal: { address: stored ?? null }, mqtt: { url: "broker.test" } });
    rig.device.wifi.lease = { address, netmask, router };
    join(rig, HOME);
    const { setup, time, broker } = rig.ok("GET", "/info");
    assert.deepEqual([rig.device.wifi.accessPoint.address, setup], [moved, true]);
    assert.deepEqual([typeof time, broker.status], ["number", "connected"]);
    assert.ok(rig.request("GET", "/gen_204").head.includes(`Location: http://${moved}/`));

    const answers = [];
    const query = [0, 1, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 1, 97, 0, 0, 1, 0, 1];
    rig.device.lan.onDatagram = (bytes) => answers.push(bytes.slice(-4).join("."));
    for (const from of [router, moved.replace(/1$/, "2")])
      rig.device.lan.deliver(query, 53, { address: from, port: 9 });
    assert.deepEqual(answers, [moved]);
  }
});

test("any valid name and passphrase work, and a scan lists each name once", () => {
  for (const network of [
    { ssid: 'Bob\'s <b>"net" \\ ', password: "********" },
    { ssid: "🏠".repeat(8), password: " spaces & ünïcode " },
    { ssid: "0", password: "ab".repeat(32) },
    { ssid: "open", password: "" },
  ]) {
    const rig = newDevice();
    rig.device.wifi.networks = [-80, -40]
      .map((signal) => ({ ...network, signal }))
      .concat({ ssid: "", signal: -30 });
    assert.deepEqual(rig.ok("GET", "/networks"), [
      { ssid: network.ssid, signal: -40, secure: network.password !== "" },
    ]);
    assert.equal(join(rig, network).trial.status, "joined");
    rig.configure({ wifi: { fallbackSsid: "other" } });
    rig.powerCut();
    assert.equal(rig.device.wifi.joined.ssid, network.ssid, "an omitted passphrase stays");
  }
});

test("the wizard's board takes effect when the access point closes", () => {
  const rig = newDevice({}, "bare");
  rig.device.lan.neighbours = [{ type: "_home-assistant._tcp", address: "192.0.2.7", port: 8123 }];
  assert.equal(rig.ok("PUT", "/profile", "Rowi2").restarting, false);
  assert.equal(rig.call("POST", "/setup/finish").status, 409);
  join(rig, HOME);
  const [{ url }] = rig.ok("GET", "/brokers");
  assert.equal(rig.configure({ mqtt: { url } }).mqtt.url, "mqtt://192.0.2.7:1883");
  assert.equal(rig.device.boots, 1);
  assert.equal(rig.ok("POST", "/setup/finish").hostname, "wattlet-000001");
  rig.advance(8000);
  assert.deepEqual(
    [rig.device.wifi.accessPoint, rig.state().voltage, rig.ok("GET", "/info").setup],
    [undefined, 230, false],
  );
  assert.equal(rig.device.lan.advertised.host, "wattlet-000001");
});

test("a wizard that is left unfinished does not leave the access point open", () => {
  const rig = newDevice();
  join(rig, HOME);
  rig.advance(300_000);
  assert.equal(rig.device.wifi.accessPoint, undefined);
});

test("another board opens the old relay, and Home Assistant is told what is gone", () => {
  const rig = startRig();
  rig.set({ relay: true });
  const old = rig.relay;
  assert.equal(rig.ok("PUT", "/profile", { relays: [{ pin: 13 }] }).restarting, true);
  assert.equal(rig.call("POST", "/state", { relay: true }).status, 409);
  rig.broker.published = [];
  rig.advance(5000);
  assert.deepEqual([old.closed, rig.relay.moves], [false, 0]);
  const [removal, final] = rig.sent(`${RIG_ID}/config`).map((text) => JSON.parse(text).cmps);
  assert.deepEqual([removal.power, final.power], [{ p: "sensor" }, undefined]);
});

test("a change of network that fails goes back to the old one", () => {
  const rig = newDevice();
  join(rig, HOME);
  rig.advance(300_000);
  const wifi = join(rig, { ssid: "Home", password: "wrong horse" });
  assert.deepEqual([wifi.status, wifi.trial.status], ["up", "failed"]);
});

test("in an outage it tries both networks for ever, and opens no access point", () => {
  const rig = startRig({
    settings: { wifi: { ssid: "Gone", fallbackSsid: HOME.ssid, fallbackPassword: HOME.password } },
  });
  rig.device.wifi.networks = [HOME];
  rig.device.wifi.up = false;
  rig.press(100);
  rig.advance(86_400_000 / 4);
  assert.equal(rig.device.wifi.accessPoint, undefined);
  rig.device.wifi.up = true;
  rig.advance(30_000);
  assert.equal(rig.ok("GET", "/info").wifi.ssid, "Home");
});

test("the rescue access point has the device's password, and the retries go on beside it", () => {
  const rig = startRig({ settings: { auth: { password: "a password", accessPoint: true } } });
  rig.device.wifi.up = false;
  rig.advance(75_000);
  assert.equal(rig.device.wifi.accessPoint.password, "a password");
  rig.advance(3_600_000);
  rig.device.wifi.up = true;
  rig.advance(340_000);
  assert.ok(rig.device.wifi.joined && !rig.device.wifi.accessPoint);
});

test("without that password it takes a long press, and lasts ten minutes", () => {
  const rig = startRig();
  rig.press(1500);
  rig.advance(1000);
  assert.equal(rig.device.wifi.accessPoint, undefined);
  rig.device.wifi.up = false;
  rig.press(1500);
  rig.advance(590_000);
  assert.equal(rig.ok("GET", "/info").accessPoint, true);
  rig.advance(11_000);
  assert.equal(rig.device.wifi.accessPoint, undefined);
});
