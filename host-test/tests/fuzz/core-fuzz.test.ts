/** Damaged requests, frames, profiles, settings and commands. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { fuzzer } from "../support/fuzz.js";
import { RIG_TOPIC, startRig } from "../support/rig.js";
import { assertAnswered, assertUnharmed } from "../support/unharmed.js";
import { beginUpload, handOver, IMAGE, readyRig } from "../support/update.js";
import { SAMPLE_PROFILES } from "../support/profiles.js";

const UPGRADE =
  "GET /ws HTTP/1.1\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n";

for (const program of ["main", "recovery"])
  test(`HTTP, in the ${program} image: every damaged request is answered or dropped, and its connection ends`, () => {
    const fuzz = fuzzer(1, program === "main" ? 1200 : 300);
    const rig = readyRig({ layout: program === "main" ? "twin" : "recovery" });
    if (program === "recovery") {
      handOver(rig);
      // With half a firmware, it stays.
      beginUpload(rig, IMAGE, 5000).hangUp();
      rig.advance(0);
    }
    const { boots } = rig.device;
    const requests = [
      "GET /state HTTP/1.1\r\nHost: 127.0.0.1:80\r\nOrigin: http://127.0.0.1\r\nConnection: keep-alive\r\n\r\nHEAD /metrics HTTP/1.1\r\n\r\n",
      "GET /history?from=2027-01-04T12%3A00%2B01:00&to=1900000000&format=csv&step=hour HTTP/1.0\r\n\r\n",
      'POST /state HTTP/1.1\r\nContent-Length: 13\r\nExpect: 100-continue\r\n\r\n{"led":"off"}',
      "DELETE /rules?id=a%20b HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n",
      'GET /log HTTP/1.1\r\nAuthorization: Digest username="admin", realm="r", nonce="00", uri="/log", algorithm=SHA-256, qop=auth, nc=00000001, cnonce="c", response="00"\r\n\r\n',
      UPGRADE,
    ];
    for (const index of fuzz.cases) {
      if (program === "main" && index === Math.floor(fuzz.cases.length * 0.8))
        rig.configure({ auth: { password: "open sesame" } });
      const [socket, input] = [rig.connect(), fuzz.bytes(fuzz.pick(requests))];
      socket.fragment = fuzz.pick([1, 7, 536]);
      socket.send(input);
      rig.advance(0);
      const answer = Buffer.from(socket.received).toString("latin1");
      assert.match(answer, /^($|HTTP\/1.1 ([1-4]\d\d|503|505) )/);
      if (answer.includes(" 101 ") || index % 20) socket.hangUp();
      rig.advance(index % 20 ? 0 : 30_000);
      assert.ok(socket.closed);
      assertUnharmed(rig, input);
    }
    assert.deepEqual([rig.relay.moves, rig.device.boots], [1, boots]);
  });

test("WebSocket: damaged frames are refused or close it", () => {
  const fuzz = fuzzer(2, 1500);
  const rig = startRig();
  const frame = (first, text) => [first, 0x80 | text.length, 0, 0, 0, 0, ...Buffer.from(text)];
  const stream = [
    ...frame(0x01, '{"command":"led",'),
    ...frame(0x89, "ping"),
    ...frame(0x80, '"value":true}'),
    0x81,
    0xfe,
    0,
    2,
    0,
    0,
    0,
    0,
    123,
    125,
    ...frame(0x88, "\x03\x01"),
  ];
  for (const index of fuzz.cases) {
    const [socket, input] = [rig.connect(), fuzz.bytes(stream)];
    socket.fragment = index % 2 ? 3 : 536;
    socket.send(UPGRADE);
    socket.send(input);
    rig.advance(0);
    assert.match(
      String(Buffer.from(socket.received)),
      /^HTTP\/1.1 101 /,
      "no socket is left over from before",
    );
    socket.hangUp();
    rig.advance(0);
    assertUnharmed(rig, input);
  }
  assert.equal(rig.relay.moves, 0);
});

test("DNS: no answer to a damaged query is much larger than the query", () => {
  const fuzz = fuzzer(3, 3000);
  const rig = startRig({ settings: { wifi: {} } });
  const query = Buffer.from(
    "\x12\x34\x01\x00\x00\x01\x00\x00\x00\x00\x00\x00\x07captive\x04test\x00\x00\x01\x00\x01",
    "latin1",
  );
  let [input, answers] = [query, 0];
  rig.device.lan.onDatagram = ({ length }) =>
    assert.ok(++answers && length <= Math.min(512, input.length + 16));
  for (const index of fuzz.cases) {
    rig.device.lan.deliver((input = fuzz.bytes(query)), 53, {
      address: "192.168.4.2",
      port: 1024 + (index % 1000),
    });
    rig.advance(50);
    assertUnharmed(rig, input);
  }
  assert.ok(answers > 100);
});

for (const chip of ["bl0939", "bl0940", "bl0942", "cse7766"])
  test(`${chip}: damaged frames never throw, trip the relay or count energy that did not flow`, () => {
    const fuzz = fuzzer(5, 3000);
    const rig = startRig({ profile: SAMPLE_PROFILES.find(({ meter }) => meter?.chip === chip).id });
    const { line } = rig.board.meter;
    const send = line.send.bind(line);
    rig.load({ current: 5 });
    rig.set({ relay: true });
    line.send = (bytes) => send(fuzz.below(3) ? bytes : fuzz.bytes(bytes).subarray(0, bytes.length));
    rig.advance(fuzz.cases.length * 1000);
    line.send = send;
    rig.advance(70_000);
    assertUnharmed({ log: rig.log.filter((text) => !text.includes("meter: ")) });
    const [{ energy }, flowed] = [rig.state(), rig.device.mains.outlets[0].importedWh / 1000];
    assert.ok(
      rig.relay.closed && Math.abs(energy / flowed - 1) < 0.01,
      `${energy} kWh of ${flowed}, relay ${rig.relay.closed}`,
    );
  });

test("profiles: a damaged one is refused, or boots", () => {
  const fuzz = fuzzer(6, 1200);
  const goods = JSON.parse(JSON.stringify(SAMPLE_PROFILES)).map(({ chip, ...profile }) => profile);
  goods.push({
    NAME: "Plug",
    GPIO: [
      32, 0, 288, 0, 224, 2720, 0, 0, 2656, 2624, 320, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
      0, 0, 0, 0, 0, 0, 0,
    ],
    FLAG: 0,
    BASE: 1,
  });
  let [rig, accepted] = [undefined, 0];
  for (const index of fuzz.cases) {
    // The chips of each earlier board stay on the rig's clock.
    if (index % 100 === 0) rig = startRig();
    const input = fuzz.value(fuzz.pick(goods));
    const answer = rig.request(
      "PUT",
      "/profile",
      index % 8 ? JSON.stringify(input) : fuzz.bytes(JSON.stringify(input)),
    );
    assertAnswered(answer, input);
    if (answer.status === 200 && ++accepted) rig.advance(4000);
    assert.deepEqual(
      [rig.device.crashes, rig.request("GET", "/state").status],
      [0, 200],
      JSON.stringify(input),
    );
  }
  assert.ok(accepted > 50);
});

for (const [profile, layout, cases] of [
  ["plug-bl0940", "twin", 700],
  ["gate", "recovery", 250],
  ["sonoff-dual-r3", "recovery", 250],
])
  test(`${profile}: a refusal of settings or a backup changes nothing, and what is taken survives a power cut`, () => {
    const fuzz = fuzzer(7, cases);
    const rig = startRig({ profile, layout });
    const backup = rig.ok("GET", "/backup");
    const { wifi, ...good } = rig.ok("GET", "/settings");
    for (const index of fuzz.cases) {
      const section = fuzz.pick(Object.keys(good));
      const before = rig.ok("GET", "/settings");
      const input = fuzz.value({ [section]: good[section] });
      const answer =
        index % 5
          ? rig.call("PATCH", "/settings", input)
          : rig.call("POST", "/restore", { ...backup, settings: input });
      const after = rig.ok("GET", "/settings");
      assertAnswered(answer, input);
      if (answer.status !== 200) assert.deepEqual(after, before);
      else if (index % 4 === 0) assert.deepEqual(rig.powerCut() ?? rig.ok("GET", "/settings"), after);
      rig.advance(1500);
      assertUnharmed(rig, input);
    }
  });

for (const profile of [
  "plug-bl0940",
  "fan-maxxfan",
  "thermostat",
  "cover",
  "gate",
  "relays-16",
  "vacuum-tuya",
])
  test(`${profile}: any value for any entity, over REST and MQTT, is taken or refused`, () => {
    const fuzz = fuzzer(9, 300);
    const rig = startRig({ profile });
    const { restart, ...state } = rig.state();
    for (const index of fuzz.cases) {
      const id = fuzz.pick(Object.keys(state));
      const input = fuzz.value({ [id]: state[id] });
      if (index % 2) assertAnswered(rig.call("POST", "/state", input), input);
      else rig.broker.send(`${RIG_TOPIC}/${id}/set`, JSON.stringify(input?.[id] ?? input));
      rig.advance(300);
      assertUnharmed(rig, input);
    }
    for (const [id, value] of Object.entries(rig.state()))
      assert.ok(value !== null || (state[id] ?? null) === null, `${id} became unknown`);
  });
