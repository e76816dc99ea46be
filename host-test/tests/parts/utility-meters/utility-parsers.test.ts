import assert from "node:assert/strict";
import { test } from "node:test";
import { DsmrFramer } from "../../../../drivers/utility/dsmr-framer.js";
import { SmlFramer } from "../../../../drivers/utility/sml-framer.js";
import { VirtualClock } from "../../../board/clock.js";
import { Mains } from "../../../board/mains.js";
import { reflectedCrc } from "../../../board/parts/utility-meters/crc.js";
import { dsmr2Telegram, dsmr5Telegram } from "../../../board/parts/utility-meters/dsmr.js";
import {
  entry,
  list,
  octets,
  signed,
  smlFile,
  smlReadings,
  unsigned,
} from "../../../board/parts/utility-meters/sml.js";
import { chunkedSource } from "../../../board/parts/utility-meters/source.js";
import { nodeCrypto } from "../../../node/crypto.js";
import { needsShared, seededRandom } from "../../support/common.js";
import { encrypted, KEY, PUBLIC_AUTH_KEY, realStreams, telegram } from "./support/utility-meter.js";

const mains = new Mains(new VirtualClock());
mains.load = { voltage: 231.4, current: 7, powerFactor: 1 };
const POWER = [1, 0, 16, 7, 0, 255];

function parse(protocol, bytes, { chunk = 64, key = KEY, ...changes } = {}) {
  const result = { frames: [], problems: [] };
  const listener = {
    onFrame: (frame) => result.frames.push([...frame.readings()]),
    onProblem: (problem) => result.problems.push(problem),
  };
  const keys = { key: Buffer.from(key, "hex"), authKey: Buffer.from(PUBLIC_AUTH_KEY, "hex") };
  const options = { capacity: 3072, checksum: true, crypto: nodeCrypto, serverId: "", ...keys, ...changes };
  new (protocol === "dsmr" ? DsmrFramer : SmlFramer)(options, listener).readFrom(chunkedSource(bytes, chunk));
  return result;
}

const valuesOf = (protocol, bytes) => parse(protocol, bytes).frames[0].map(({ value }) => value);

function mutated(bytes, random) {
  const pick = (count) => Math.floor(random() * count);
  const result = [...bytes];
  for (let edits = 1 + pick(3); edits > 0; edits--) {
    const at = pick(result.length);
    const marks = [0x1b, 0x1b, 0x1b, 0x1b, 0x1a, 0x2f, 0x21, 0x0d, 0x0a, 0xdb, 0x08];
    [
      () => (result[at] ^= 1 << pick(8)),
      () => (result[at] = pick(256)),
      () => result.splice(at, 1 + pick(40)),
      () => result.splice(at, 0, ...marks.slice(pick(11)).slice(0, 1 + pick(5))),
      () => result.splice(at, 0, ...result.slice(pick(result.length)).slice(0, 30)),
      () => result.splice(at),
    ][pick(6)]();
  }
  return Uint8Array.from(result);
}

const SAMPLES = [
  ["DSMR 5", "dsmr", dsmr5Telegram(mains, 0, true)],
  ["encrypted DSMR", "dsmr", encrypted(dsmr5Telegram(mains, 0, false))],
  ["SML", "sml", smlReadings(mains)],
];

for (const [name, protocol, good] of SAMPLES) {
  const [expected] = parse(protocol, good).frames;

  test(`${name}: damage never gets through, and the frames after it do`, () => {
    const random = seededRandom(1);
    for (let round = 0; round < 1500; round++) {
      // A damaged length can hold up a bufferful.
      const after = Array(name.startsWith("encrypted") ? 4 : 1).fill(good);
      const stream = Buffer.concat([mutated(good, random), ...after]);
      const { frames } = parse(protocol, stream, { chunk: 1 + Math.floor(random() * 300) });
      assert.ok(frames.length >= after.length, `round ${round}`);
      for (const frame of frames) assert.deepEqual(frame, expected, `round ${round}`);
    }
  });

  test(`${name}: a frame that breaks off anywhere does not take the next with it`, () => {
    for (let length = 0; length < good.length - 2; length++) {
      const { frames } = parse(protocol, Buffer.concat([good.subarray(0, length), good, good]));
      assert.deepEqual(frames, [expected, expected], `after ${length} bytes`);
    }
  });

  test(`${name}: one flipped bit is one problem, and a frame over the limit is another`, () => {
    const damaged = Uint8Array.from(good);
    damaged[200] ^= 1;
    const { frames, problems } = parse(protocol, damaged);
    assert.deepEqual([frames.length, problems.length], [0, 1]);
    assert.deepEqual(parse(protocol, good, { capacity: 256 }), { frames: [], problems: ["too long"] });
  });
}

test("real streams give the same frames byte by byte, and survive mutation", needsShared, () => {
  const random = seededRandom(2);
  for (const protocol of ["dsmr", "sml"]) {
    for (const { name, bytes, frames, key } of realStreams(protocol)) {
      const whole = parse(protocol, bytes, { key, chunk: 4096 });
      assert.equal(whole.frames.length, frames, name);
      assert.deepEqual(parse(protocol, bytes, { key, chunk: 1 }), whole, name);
      const known = new Set(whole.frames.map((frame) => JSON.stringify(frame)));
      for (let round = 0; round < 40; round++)
        for (const frame of parse(protocol, mutated(bytes, random), { key }).frames)
          assert.ok(bytes.includes("!\r\n") || known.has(JSON.stringify(frame)), `${name}, round ${round}`);
    }
  }
});

test("nonsense under a good checksum neither throws nor hangs", () => {
  const random = seededRandom(3);
  const file = smlReadings(mains);
  const lines = dsmr5Telegram(mains, 0, true).subarray(20, -9);
  let frames = 0;
  for (let round = 0; round < 1500; round++) {
    const start = [
      ...file.subarray(0, 8),
      ...mutated(file.subarray(8, -8), random),
      ...file.subarray(-8, -2),
    ];
    const crc = reflectedCrc(start, 0x8408, 0xffff) ^ 0xffff;
    frames += parse("sml", Uint8Array.of(...start, crc, crc >> 8)).frames.length;
    frames += parse("dsmr", telegram(Buffer.from(mutated(lines, random)).toString("latin1"))).frames.length;
  }
  assert.ok(frames > 2500, `only ${frames} were parsed`);
});

test("a telegram with no checksum is judged by its form", () => {
  const good = Buffer.from(dsmr2Telegram(mains, 0));
  const [expected] = parse("dsmr", good).frames;
  for (let length = 0; length < good.length - 3; length++)
    assert.deepEqual(parse("dsmr", Buffer.concat([good.subarray(0, length), good])).frames, [expected]);
  for (const [from, to] of [
    ["0.000*kWh", "0.0x0*kWh"],
    ["*kW)", "*kW"],
    ["1-0:1.7", "1-0;1.7"],
  ])
    assert.deepEqual(parse("dsmr", Buffer.from(String(good).replace(from, to))).problems, ["malformed"]);
});

test("a modern telegram needs its checksum, unless checking is off", () => {
  const text = String(Buffer.from(dsmr5Telegram(mains, 0, false)));
  for (const ending of ["!", "!0000"]) {
    const bytes = Buffer.from(text.replace(/!.{4}/, ending));
    assert.deepEqual(parse("dsmr", bytes).problems, ["checksum"]);
    assert.equal(parse("dsmr", bytes, { checksum: false }).frames.length, 1);
  }
});

test("DSMR values may be signed, hold marks of the format, or be the longest message", () => {
  const message = "41".repeat(1024);
  const lines = [
    "1-0:16.7.0*255(-000012.50*W)",
    "0-1:24.9.0(1.5*m3/h)",
    "0-0:96.1.7(a/b!c)",
    `0-0:96.13.0(${message})`,
  ];
  assert.deepEqual(valuesOf("dsmr", telegram(...lines)), ["-12.50", "1.5", "a/b!c", message]);
});

test("SML integers of every width and sign are exact", () => {
  for (let width = 1; width <= 8; width++) {
    const half = 1n << BigInt(8 * width - 1);
    const numbers = [-half, -1n, 0n, half - 1n];
    const entries = [...numbers.map((each) => signed(width, each)), unsigned(width, 2n * half - 1n)];
    const file = smlFile(entries.map((value) => entry(POWER, value, 27)));
    assert.deepEqual(valuesOf("sml", file), [...numbers, 2n * half - 1n].map(String));
  }
  const scaled = [-4, -1, 2].map((scaler) => entry(POWER, signed(3, -125), 27, scaler));
  assert.deepEqual(valuesOf("sml", smlFile(scaled)), ["-0.0125", "-12.5", "-12500"]);
});

test("SML's marks may be data, at any alignment", () => {
  for (let offset = 0; offset < 4; offset++) {
    for (const run of [3, 4, 5, 7, 8, 9, 12]) {
      const data = [...Array(offset).fill(7), ...Array(run).fill(0x1b), 0x1a, 0, 0, 0];
      const file = smlFile([entry(POWER, octets(data)), entry(POWER, signed(1, 5), 27)]);
      for (const chunk of [1, 500])
        assert.deepEqual(
          parse("sml", file, { chunk }).frames[0].map(({ value }) => value),
          [Buffer.from(data).toString("hex"), "5"],
        );
    }
  }
});

test("SML passes over lists and absent values, and reads long text and booleans", () => {
  const values = [
    list(unsigned(1, 1), list(unsigned(4, 9))),
    [0x01],
    octets(Array(300).fill(0x41)),
    [0x42, 0xff],
  ];
  assert.deepEqual(valuesOf("sml", smlFile(values.map((value) => entry(POWER, value)))), [
    "41".repeat(300),
    "1",
  ]);
});

test("only the DZG meters with the sign fault are corrected", () => {
  const powerOf = (serial) => {
    const server = [0x0a, 1, ...Buffer.from("DZG"), 0, ...unsigned(4, serial).slice(1)];
    return valuesOf("sml", smlFile([entry(POWER, signed(2, -100), 27)], server))[0];
  };
  assert.deepEqual([41_999_999, 42_000_000, 48_999_999, 49_000_000, 55_000_000, 59_000_000].map(powerOf), [
    "-100",
    "65436",
    "65436",
    "-100",
    "65436",
    "-100",
  ]);
});
