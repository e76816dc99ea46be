import assert from "node:assert/strict";
import { createCipheriv } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { DsmrFramer } from "../../../../drivers/utility/dsmr-framer.js";
import { VirtualClock } from "../../../board/clock.js";
import { Mains } from "../../../board/mains.js";
import * as han from "../../../board/parts/utility-meters/han.js";
import { chunkedSource } from "../../../board/parts/utility-meters/source.js";
import { nodeCrypto } from "../../../node/crypto.js";
import { assertNear, needsShared, seededRandom, SHARED } from "../../support/common.js";
import { assertValidDiscovery } from "../../support/discovery-rules.js";
import { assertHolds, startMeter } from "./support/meter-rig.js";
import { encrypted, KEY, PUBLIC_AUTH_KEY, telegram } from "./support/utility-meter.js";

const { hanList, hdlcFrame, hdlcFrames, notification, obis, structure, u16, u32 } = han;
const mains = new Mains(new VirtualClock());
mains.load = { voltage: 230, current: 7, powerFactor: 1 };
const LIST = hanList("aidon", mains, 3);
const framed = (message, size) => Buffer.concat(hdlcFrames([...message], size));

function parse(bytes, { chunk = 64, capacity = 3072 } = {}) {
  const result = { frames: [], problems: [] };
  const keys = { key: Buffer.from(KEY, "hex"), authKey: Buffer.from(PUBLIC_AUTH_KEY, "hex") };
  new DsmrFramer(
    { capacity, checksum: true, crypto: nodeCrypto, ...keys },
    {
      onFrame: (frame) => result.frames.push([...frame.readings()]),
      onProblem: (problem) => result.problems.push(problem),
    },
  ).readFrom(chunkedSource(bytes, chunk));
  return result;
}

/** With no tag, GCM is a counter that starts at 2. */
function onlyEncrypted(message) {
  const [title, counter] = [Buffer.from("TSTtitle"), Buffer.of(0, 0, 1, 2)];
  const iv = Buffer.concat([title, counter, Buffer.of(0, 0, 0, 2)]);
  const sealed = createCipheriv("aes-128-ctr", Buffer.from(KEY, "hex"), iv).update(Buffer.from(message));
  return Buffer.concat([Buffer.of(0xdb, 8), title, Buffer.of(sealed.length + 5, 0x20), counter, sealed]);
}

for (const maker of ["aidon", "kaifa", "kamstrup"])
  test(`${maker}: use and feed-in reach the sensors and the history`, () => {
    const rig = startMeter("han");
    rig.board.meter.maker = maker;
    rig.advance(20_000);
    rig.load({ current: 10 });
    rig.advance(300_000);
    assertHolds(rig.state(), {
      power: 2300,
      voltage_l3: 230,
      current_l1: 10,
      equipment_id: "7359990000000001",
    });
    rig.load({ current: 4, powerFactor: -1 });
    rig.advance(20_000);
    const sent = rig.sent("/power").length;
    rig.advance(280_000);
    assert.deepEqual([...new Set(rig.sent("/power").slice(sent))], ["-920"]);
    rig.load({});
    rig.advance(120_000);
    const { energy, energy_export } = rig.state();
    assertNear(energy * 1000, rig.device.mains.importedWh, 0.06);
    assertNear(energy_export * 1000, rig.device.mains.exportedWh, 0.14);
    assert.deepEqual([rig.used("energy"), rig.used("export")], [energy, energy_export]);
    assertHolds(rig.ok("GET", "/history")[2], { power: 2300, voltage: 230 });
    assertHolds(rig.meter(), { errors: 0, line: "2400 8E1 normal" });
    assertValidDiscovery("homeassistant/device/x/config", rig.announced().at(-1));
  });

test("a P1 reader finds a HAN meter by itself", () => {
  const rig = startMeter("dsmr");
  rig.board.meter.line.format = { baud: 2400, parity: "even" };
  rig.load({ current: 1 });
  rig.advance(90_000);
  assertHolds(rig.meter(), { line: "2400 8E1 normal", problem: null, identification: "AIDON_V0001" });
  assertHolds(rig.state(), { power: 230, fault: false });
});

test("a real Aidon frame is read", needsShared, () => {
  const rig = startMeter("dsmr");
  rig.send(readFileSync(join(SHARED, "streams", "hdlc-norway-aidon-list1.bin")));
  assertHolds(rig.meter(), { frames: 1, errors: 0, values: { "1-0:1.7.0": { value: "10912", unit: "W" } } });
  assert.equal(rig.state().power, 10_912);
});

test("hourly totals are not skipped between requests", () => {
  const rig = startMeter("han", { requestInterval: 60 });
  rig.send(framed(hanList("kaifa", mains, 1)));
  rig.send(framed(hanList("kaifa", mains, 3)));
  assert.equal(rig.state().energy, 0);
});

test("an encrypted list needs its keys, with a tag or without", () => {
  const authKey = "ab".repeat(16);
  const vienna = notification(structure(han.clock(), ...[1_234_567, 89, 0, 0, 0, 350, 0, 0].map(u32)));
  for (const message of [encrypted(Buffer.from(vienna), KEY, authKey), onlyEncrypted(vienna)]) {
    const rig = startMeter("han");
    const send = () => (rig.send(framed(message, 40)), rig.meter().problem);
    assert.match(send(), /enter the key/);
    rig.configure({ meter: { key: "ff".repeat(16), authKey } });
    assert.match(send(), /wrong key/);
    rig.configure({ meter: { key: KEY } });
    assert.equal(send(), null);
    assertHolds(rig.state(), {
      energy: 1234.567,
      energy_export: 0.089,
      power: -350,
      timestamp: "270104120000",
    });
  }
});

test("a message is the same in any segments, in blocks, with shared flags, and between telegrams", () => {
  const [expected] = parse(framed(LIST)).frames;
  const block = (number, data, last) => [
    0xe0,
    last ? 0xc0 : 0x40,
    0,
    number,
    0,
    0,
    0x81,
    data.length,
    ...data,
  ];
  const shared = hdlcFrames(LIST, 100).map((frame, at) => frame.subarray(at && 1));
  const text = telegram("1-0:1.8.0(1*kWh)", "0-0:96.13.0(~)");
  for (const chunk of [1, 7, 500]) {
    for (const bytes of [
      ...[5, 64, 128, 300, LIST.length + 2].map((size) => framed(LIST, size)),
      Buffer.concat(shared),
      Buffer.concat([framed(block(1, LIST.slice(0, 200))), hdlcFrame(block(2, LIST.slice(200), true))]),
      Buffer.concat([Buffer.from("/noise"), framed(LIST)]),
      framed(encrypted(Buffer.from(LIST)), 128),
      encrypted(Buffer.from(LIST)),
    ])
      assert.deepEqual(parse(bytes, { chunk }), { frames: [expected], problems: [] });
    assert.equal(parse(Buffer.concat([text, framed(LIST), text]), { chunk }).frames.length, 3);
  }
});

test("a lost segment, a flipped bit or a cut loses one message and no more", () => {
  const [expected] = parse(framed(LIST)).frames;
  const frames = hdlcFrames(LIST, 100);
  const good = Buffer.concat(frames);
  const survivors = (bytes) => parse(Buffer.concat([bytes, good])).frames;
  for (const lost of frames)
    assert.deepEqual(survivors(Buffer.concat(frames.filter((frame) => frame !== lost))), [expected]);
  for (let at = 0; at < good.length - 1; at++) {
    assert.deepEqual(survivors(good.subarray(0, at)), [expected], `cut at ${at}`);
    const damaged = Buffer.from(good);
    damaged[at] ^= 1 << (at % 8);
    const found = survivors(damaged);
    assert.ok(found.length >= 1);
    for (const frame of found) assert.deepEqual(frame, expected, `flip at ${at}`);
  }
});

test("a frame or a message over the limit is refused", () => {
  for (const size of [100, 2000])
    assert.deepEqual(parse(framed(LIST, size), { capacity: 256 }), { frames: [], problems: ["too long"] });
});

test("nonsense under good checksums neither throws nor hangs", () => {
  const random = seededRandom(4);
  const pick = (count) => Math.floor(random() * count);
  let frames = 0;
  for (let round = 0; round < 3000; round++) {
    const message = [...hanList(["aidon", "kaifa", "kamstrup"][pick(3)], mains, 3)];
    for (let edits = 1 + pick(3); edits > 0; edits--)
      message[pick(message.length)] = pick(pick(2) ? 28 : 256);
    frames += parse(framed(message)).frames.length;
  }
  assert.ok(frames > 500 && frames < 2900, `${frames}`);
});

test("a list that describes itself is read, and an unknown maker's volts get no unit", () => {
  const describe = (kind, code) => structure(u16(kind), code, [15, 2], u16(0));
  const codes = [obis(0, 8, 25, 9), obis(1, 1, 1, 8, 1), obis(1, 0, 32, 7)];
  const list = structure(
    han.array(...codes.map((code, at) => describe(at ? 3 : 40, code))),
    u32(4321),
    u16(2301),
  );
  assert.deepEqual(
    parse(framed(notification(list))).frames[0].map(({ code, value, unit }) => `${code} ${value}${unit}`),
    ["1-1:1.8.1 4321Wh", "1-0:32.7.0 2301"],
  );
});

test("a list with no codes in an unknown order is not guessed at", () => {
  const rig = startMeter("han");
  rig.send(framed(notification(structure(u32(1), u32(2), u32(3)))));
  assert.match(rig.meter().problem, /names none of its values/);
  assert.equal(rig.state().power, undefined);
});
