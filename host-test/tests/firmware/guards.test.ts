import assert from "node:assert/strict";
import { test } from "node:test";
import { asOwner, authorization } from "../support/digest.js";
import { startRig } from "../support/rig.js";
import { IMAGE } from "../../../modules/firmware.js";

const password = "pässword: *1";
const locked = () => startRig({ settings: { auth: { password } } });
const storedText = (rig) => String(Buffer.from(rig.device.storage.openStore().read("settings")));
const UPGRADE =
  "Upgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n";

function session(rig) {
  const { head } = rig.request("GET", "/state");
  return (options, path = "/state") =>
    rig.request("GET", path, "", `Authorization: ${authorization(head, { password, ...options })}\r\n`);
}

test("with a password, every route but the app's shell needs the login", () => {
  const rig = locked();
  const open = IMAGE.routes.filter(
    ({ method, path }) => rig.request(method, path, "", UPGRADE).status !== 401,
  );
  assert.deepEqual(
    open.map(({ path }) => path),
    ["/", "/manifest.webmanifest", "/icon.svg"],
  );
});

test("both hashes log in; another user, another path, a replay and an old nonce do not", () => {
  const rig = locked();
  const get = session(rig);
  assert.equal(get({ count: 3 }).status, 200);
  assert.equal(get({ count: 2, algorithm: "MD5" }).status, 200, "counts may arrive out of order");
  assert.match(get({ count: 2 }).head, /401.*stale=true/s);
  assert.equal(get({ count: 4, user: "root" }).status, 401);
  assert.equal(get({ count: 5 }, "/settings").status, 401);
  rig.advance(3_600_000);
  assert.match(get({ count: 6 }).head, /401.*stale=true/s);
});

test("a nonce that was pushed out cannot be replayed", () => {
  const rig = locked();
  const first = session(rig);
  assert.equal(first({}).status, 200);
  for (let count = 0; count < 10; count++) assert.equal(session(rig)({}).status, 200);
  assert.equal(first({}).status, 401);
});

test("guessing is throttled, and does not lock out an owner who is logged in", () => {
  const rig = locked();
  const owner = session(rig);
  owner({});
  let guesses = 0;
  for (let second = 0; second < 600; second++, rig.advance(1000))
    for (let burst = 0; burst < 3; burst++)
      guesses += Number(session(rig)({ password: "guess" }).status === 401);
  assert.ok(guesses < 20, `${guesses} guesses in ten minutes`);
  assert.match(session(rig)({}).head, /429.*Retry-After: \d+/s);
  assert.equal(owner({ count: 2 }).status, 200);
  rig.advance(60_000);
  assert.equal(session(rig)({}).status, 200);
});

test("a WebSocket logs in by header or query, and a new password closes it", () => {
  const rig = locked();
  const value = () => authorization(rig.request("GET", "/state").head, { password, uri: "/ws" });
  const sockets = [
    `/ws HTTP/1.1\r\nAuthorization: ${value()}`,
    `/ws?authorization=${encodeURIComponent(value())} HTTP/1.1`,
  ].map((start) => {
    const socket = rig.connect();
    socket.send(`GET ${start}\r\n${UPGRADE}\r\n`);
    rig.advance(0);
    assert.match(String(Buffer.from(socket.received)), /^HTTP\/1.1 101.*"relay"/s);
    return socket;
  });
  asOwner(rig, password, "PATCH", "/settings", '{"auth": {"password": "another"}}');
  assert.ok(sockets.every(({ closed }) => closed));
  assert.equal(asOwner(rig, "another", "PATCH", "/settings", '{"auth": {"password": ""}}').status, 200);
  assert.equal(rig.request("GET", "/state").status, 200);
});

test("the password is stored as a hash, unless the access point is to use it", () => {
  const rig = startRig({ settings: { auth: { password: "open sesame" } } });
  const patch = (auth) => asOwner(rig, "open sesame", "PATCH", "/settings", JSON.stringify({ auth }));
  assert.doesNotMatch(storedText(rig), /sesame/);
  assert.match(patch({ accessPoint: true }).text, /send auth.password with it/);
  assert.match(patch({ accessPoint: true, password: "short" }).text, /8 to 63/);
  patch({ accessPoint: true, password: "open sesame" });
  assert.match(storedText(rig), /sesame/);
  patch({ accessPoint: false });
  assert.doesNotMatch(storedText(rig), /sesame/);
  assert.equal(rig.request("GET", "/state").status, 401);
});

test("no GET changes anything or shows a secret, and nor does the log", () => {
  const wifi = { ssid: "n", password: "SECRET-1", fallbackPassword: "SECRET-2" };
  const auth = { password: "SECRET-3", accessPoint: true };
  const rig = startRig({ settings: { wifi, auth, mqtt: { url: "u:SECRET-4@broker" } } });
  const before = storedText(rig);
  const { MD5, SHA256 } = JSON.parse(before).data.auth.login;
  for (const { path } of IMAGE.routes) {
    const { head, text } = asOwner(rig, auth.password, "GET", `${path}?relay=true&password=x`);
    assert.doesNotMatch(
      head + text + rig.log.join(),
      new RegExp(`SECRET|${MD5}|${SHA256}|Access-Control`),
      path,
    );
  }
  rig.advance(2000);
  assert.deepEqual([storedText(rig), rig.relay.moves, rig.device.boots], [before, 0, 1]);
});

test("another site's Origin is refused, WebSocket included", () => {
  const rig = startRig();
  const from = (origin) => `Host: wattlet-000001.local\r\nOrigin: ${origin}\r\n`;
  for (const origin of [
    "http://evil.test",
    "null",
    "http://wattlet-000001.local.evil.test",
    "http://wattlet-000001.local:81",
  ]) {
    assert.equal(rig.request("POST", "/state", '{"relay":true}', from(origin)).status, 403);
    assert.equal(rig.request("GET", "/ws", "", from(origin) + UPGRADE).status, 403);
  }
  assert.equal(rig.relay.moves, 0);
  assert.equal(
    rig.request("POST", "/state", '{"relay":true}', from("http://wattlet-000001.local")).status,
    200,
  );
});

test("a rebound name is refused although its Origin matches, until it is allowed", () => {
  const rig = startRig();
  const status = (host) =>
    rig.request("GET", "/state", "", `Host: ${host}\r\nOrigin: http://${host}\r\n`).status;
  assert.deepEqual(
    ["plug.lan", "192.0.2.9", "wattlet-000001.evil.test", "192.168.4.1", ""].map(status),
    Array(5).fill(403),
  );
  assert.deepEqual(
    ["WATTLET-000001.local.:80", "wattlet-000001", "127.0.0.1:8080"].map(status),
    [200, 200, 200],
  );
  rig.configure({ auth: { hosts: "Plug.lan; 192.0.2.9" } });
  assert.deepEqual(["plug.lan", "192.0.2.9"].map(status), [200, 200]);
});
