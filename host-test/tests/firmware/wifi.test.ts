import assert from "node:assert/strict";
import { test } from "node:test";
import { HOME_SSID } from "../../board/wifi.js";
import { startRig } from "../support/rig.js";
import { beginUpload, handOver, IMAGE, readyRig } from "../support/update.js";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const LEASE = { address: "192.168.1.117", netmask: "255.255.255.0", router: "192.168.1.1" };
const FIXED = {
  address: "192.168.1.50",
  netmask: "255.255.255.0",
  gateway: "192.168.1.1",
  dns: ["192.168.1.1"],
};

function atHome(rig = startRig({ profile: "fan-tuya" })) {
  const { wifi } = rig.device;
  Object.assign(wifi, { lease: LEASE, neighbours: [LEASE.router] });
  const change = (values) => (rig.configure({ wifi: values }), rig.advance(8000));
  const shown = () => {
    const info = rig.ok("GET", "/info");
    return [info.wifi.status, info.wifi.address, info.faults.includes("address")];
  };
  return { rig, wifi, change, shown };
}

test("a fixed address is taken as people type it, outlasts a power cut, and can be given up", () => {
  const { rig, wifi, change, shown } = atHome();
  const cleared = { ip: null, netmask: null, gateway: null, dns: null };
  const wide = { ...FIXED, address: "192.168.0.50", netmask: "255.255.252.0" };
  for (const [typed, expected] of [
    [{ ip: "192.168.1.50" }, FIXED],
    [{ ip: " 192.168.001.050 / 24 " }, FIXED],
    [{ ip: "192,168,1,50", netmask: 24, gateway: "192.168.1.1" }, FIXED],
    [{ ip: "192.168.0.50/22", netmask: "", gateway: "192.168.1.1" }, wide],
    [{ ip: "192.168.0.50/255.255.252.0", netmask: "/22", gateway: "192.168.1.1" }, wide],
    [
      { ip: "192.168.1.50", dns: "192.168.1.2; 192.0.2.53" },
      { ...FIXED, dns: ["192.168.1.2", "192.0.2.53"] },
    ],
  ]) {
    change({ ...cleared, ...typed });
    assert.deepEqual([wifi.fixed, shown()], [expected, ["up", expected.address, false]]);
  }
  rig.powerCut();
  rig.advance(2000);
  assert.deepEqual([shown()[1], rig.ok("GET", "/info").broker.status], [FIXED.address, "connected"]);
  for (const ip of ["", "DHCP", "0.0.0.0"]) {
    change({ ip: FIXED.address });
    change({ ip });
    assert.deepEqual([wifi.fixed, shown()], [undefined, ["up", LEASE.address, false]]);
  }
});

test("an address that cannot work is refused with the cause, and nothing changes", () => {
  const { rig } = atHome();
  const before = rig.ok("GET", "/settings").wifi;
  for (const [wifi, error] of [
    [{ ip: "192.168.1" }, /^wifi.ip: must be an IPv4 address/],
    [{ ip: "192.168.1.256" }, /^wifi.ip: must be an IPv4 address/],
    [{ ip: "fe80::1/64" }, /^wifi.ip: must be an IPv4 address/],
    [{ ip: "127.0.0.2" }, /^wifi.ip: 127.0.0.2 cannot be/],
    [{ ip: "255.255.255.0" }, /^wifi.ip: 255.255.255.0 cannot be/],
    [{ ip: "192.168.1.255/24" }, /^wifi.ip: is the first or last address/],
    [{ ip: "192.168.1.64/26" }, /^wifi.ip: is the first or last address/],
    [{ ip: "192.168.1.50/33" }, /^wifi.ip: must have a netmask/],
    [{ ip: "192.168.1.50", netmask: "255.0.255.0" }, /^wifi.netmask: must have a netmask/],
    [{ ip: "192.168.1.50/16", netmask: "255.255.255.0" }, /^wifi.netmask: differs from/],
    [{ ip: "192.168.1.50", gateway: "192.168.2.1" }, /^wifi.gateway: must be another address in/],
    [{ ip: "192.168.1.50", gateway: "192.168.1.255" }, /^wifi.gateway: must be another address in/],
    [{ ip: "192.168.1.1" }, /^wifi.gateway: must be another address in/],
    [{ ip: "192.168.1.50", dns: "dns.example" }, /^wifi.dns: must be an IPv4 address/],
    [{ dns: "192.0.2.1 192.0.2.2 192.0.2.3" }, /^wifi.dns: at most two/],
  ]) {
    const { status, body } = rig.call("PATCH", "/settings", { wifi });
    assert.equal(status, 400, JSON.stringify(wifi));
    assert.match(body.error, error);
  }
  assert.deepEqual(rig.ok("GET", "/settings").wifi, before);
});

test("an address of another network, or one that is taken, leaves the device on DHCP and says why", () => {
  const { rig, wifi, change, shown } = atHome();
  wifi.neighbours.push("192.168.1.60");
  for (const [ip, cause] of [
    ["192.168.2.50", /the gateway 192.168.2.1 does not answer/],
    ["192.168.1.60", /another device has 192.168.1.60/],
  ]) {
    change({ ip });
    assert.deepEqual([wifi.fixed, shown()], [undefined, ["up", LEASE.address, true]]);
    assert.match(rig.log.join("\n"), cause);
  }
  change({ ip: FIXED.address });
  assert.deepEqual(shown(), ["up", FIXED.address, false]);
});

test("it needs no DHCP; and a wrong one that was taken while the router was away is given up later", () => {
  const { rig, wifi, change, shown } = atHome();
  wifi.dhcp = false;
  change({ ip: FIXED.address });
  assert.deepEqual(shown(), ["up", FIXED.address, false]);
  wifi.neighbours = [];
  change({ ip: "192.168.2.50" });
  rig.advance(20_000);
  assert.deepEqual(shown(), ["up", "192.168.2.50", false]);
  Object.assign(wifi, { dhcp: true, neighbours: [LEASE.router] });
  rig.advance(11 * MINUTE);
  assert.deepEqual(shown(), ["up", LEASE.address, true]);
});

test("the recovery image has the fixed address too", () => {
  const { rig, change, shown } = atHome(readyRig({ layout: "recovery" }));
  change({ ip: "192.168.1.50/24" });
  handOver(rig);
  assert.deepEqual(shown(), ["up", FIXED.address, false]);
});

/** Joined at `signal`, and then offered the others. */
function far(signal, others, rig = startRig({ profile: "fan-tuya" })) {
  const { wifi } = rig.device;
  wifi.networks = [{ ssid: HOME_SSID, signal }];
  wifi.up = false;
  wifi.up = true;
  rig.advance(5000);
  wifi.networks = [...wifi.networks, ...others.map((other) => ({ ssid: HOME_SSID, ...other }))];
  wifi.joins = wifi.scans = 0;
  return { rig, wifi };
}

test("it moves to a much stronger access point of the same name, once, and is back on its broker", () => {
  const { rig, wifi } = far(-85, [{ signal: -44 }]);
  rig.advance(11 * MINUTE);
  assert.deepEqual([rig.state().signal, rig.ok("GET", "/info").broker.status], [-44, "connected"]);
  rig.advance(2 * HOUR);
  assert.deepEqual([wifi.joins, wifi.scans], [1, 1]);
});

test("it stays for a small gain, another name or an open network, and does not scan while the signal is good", () => {
  for (const [signal, other, scans] of [
    [-85, { signal: -77 }, true],
    [-85, { signal: -40, ssid: "Next door" }, true],
    [-85, { signal: -40, password: "" }, true],
    [-65, { signal: -30 }, false],
  ]) {
    const { rig, wifi } = far(
      signal,
      [other],
      startRig({ settings: { wifi: { ssid: HOME_SSID, password: "a passphrase" } } }),
    );
    rig.advance(25 * MINUTE);
    assert.deepEqual([wifi.joins, wifi.scans > 0], [0, scans]);
  }
});

test("a stronger access point that will not have it is tried ever more seldom", () => {
  const { rig, wifi } = far(-85, [{ signal: -40, password: "another passphrase" }]);
  rig.advance(24 * HOUR);
  assert.deepEqual([wifi.joins, wifi.joined.signal], [4, -85]);
});

test("it does not move during an update, even one that begins while it scans", () => {
  const { rig, wifi } = far(-85, [{ signal: -44 }], readyRig({ layout: "twin" }));
  for (let second = 0; second < 660 && wifi.scans === 0; second++) rig.advance(1000);
  rig.press(100);
  rig.advance(500);
  const upload = beginUpload(rig, IMAGE, 5000);
  for (let at = 5000; at < 5000 + 150; at++) {
    upload.send(IMAGE.subarray(at, at + 1));
    rig.advance(5000);
  }
  assert.deepEqual([wifi.joins, wifi.scans], [0, 1]);
  upload.hangUp();
  rig.advance(11 * MINUTE);
  assert.equal(wifi.joined.signal, -44);
});

test("it does not move while its own access point is open", () => {
  const rig = startRig({ profile: "fan-tuya", settings: { wifi: { ssid: "" } } });
  const { wifi } = rig.device;
  wifi.networks = [{ ssid: HOME_SSID, signal: -85 }];
  rig.ok("POST", "/wifi/join", { ssid: HOME_SSID });
  rig.advance(5000);
  wifi.networks = [...wifi.networks, { ssid: HOME_SSID, signal: -44 }];
  for (let second = 0; second < HOUR / 1000 && wifi.accessPoint; second++, rig.advance(1000))
    assert.deepEqual([wifi.joined.signal, wifi.scans], [-85, 0]);
  rig.advance(11 * MINUTE);
  assert.equal(wifi.joined.signal, -44);
});

test("a backup takes the fixed address back to its own device, and to no other", () => {
  const { rig, change } = atHome();
  change({ ssid: HOME_SSID, password: "a passphrase", ip: "192.168.1.50/24" });
  const backup = rig.ok("GET", "/backup");
  backup.settings.wifi.password = "a passphrase";
  for (const [file, ip] of [
    [{ ...backup, device: "wattlet-000000000000" }, ""],
    [backup, FIXED.address],
  ]) {
    change({ ip: "" });
    rig.ok("POST", "/restore", file);
    rig.advance(8000);
    assert.equal(rig.ok("GET", "/settings").wifi.ip, ip);
  }
});
