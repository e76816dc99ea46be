import assert from "node:assert/strict";
import { test } from "node:test";
import { encodeDataPoint, numberOf, readDataPoints } from "../../../../drivers/tuya/data-points.js";
import { encodeFrame, FrameParser, MAX_DATA_BYTES } from "../../../../drivers/tuya/frames.js";
import { capturedFrames, needsShared, seededRandom } from "../../support/common.js";
import { startRig } from "../../support/rig.js";

const hex = (bytes) => Buffer.from(bytes).toString("hex");

function collect() {
  const frames = [];
  const parser = new FrameParser((command, data) => frames.push({ command, data: [...data] }));
  return { frames, parser };
}

test("the real frames decode a byte at a time, and the module's are what we would send", needsShared, () => {
  const captured = capturedFrames("TuyaMCU");
  const { frames, parser } = collect();
  for (const { bytes } of captured) for (const byte of bytes) parser.push(Uint8Array.of(byte));
  assert.deepEqual([frames.length, parser.damaged], [17, 0]);
  const seen = frames.flatMap(({ command, data }, index) => {
    const points = [];
    if (command === 6 || command === 7)
      assert.ok(readDataPoints(Uint8Array.from(data), (point) => points.push(point)));
    if (command === 6)
      assert.equal(hex(encodeFrame(6, encodeDataPoint(points[0]))), hex(captured[index].bytes));
    return points.map(
      (point) =>
        `${point.id} ${point.type} ${point.bytes.length > 4 ? `${point.bytes.length} bytes` : numberOf(point)}`,
    );
  });
  assert.equal(
    seen.join(", "),
    "6 raw 8 bytes, 1 value 4, 16 bool 1, 18 string 8 bytes, 1 bool 1, 1 bool 1, 1 bool 0, 1 bool 0, 2 value 7, 51 raw 27 bytes",
  );
});

test("the device takes the real frames of an MCU", needsShared, () => {
  const rig = startRig({ profile: "fan-tuya" });
  const { line } = rig.board.tuya.mcu;
  const send = (frames) => frames.forEach(({ bytes }) => (line.inject(bytes), rig.advance(100)));
  send(capturedFrames("TuyaMCU"));
  const { product, errors, unmapped } = rig.ok("GET", "/data-points");
  assert.deepEqual([JSON.parse(product).v, errors], ["2.0.0", 0]);
  assert.deepEqual(
    unmapped.filter(({ dp }) => dp < 100).map(({ dp, value }) => [dp, value]),
    [
      [6, "0928000000000000"],
      [1, 4],
      [16, 1],
      [18, "22490068"],
      [2, 7],
    ],
  );
});

test("fuzz: among noise and damaged frames, in any pieces, good frames are found in bounded memory", () => {
  const random = seededRandom(10);
  const below = (limit) => Math.floor(random() * limit);
  const noise = (length) => Array.from({ length }, () => [0x55, 0xaa, 0, below(256)][below(4)]);
  let [sent, lost] = [0, 0];
  for (let round = 0; round < 1000; round++) {
    const { frames, parser } = collect();
    const good = Array.from({ length: 4 }, (_, command) => ({
      command: 0x70 + command,
      data: noise(below(10) ? below(30) : MAX_DATA_BYTES - below(2)),
    }));
    const stream = good.flatMap(({ command, data }) => {
      const cut = encodeFrame(7, noise(40)).subarray(0, below(40));
      return [...(round % 2 ? [...noise(below(20)), ...cut] : []), ...encodeFrame(command, data)];
    });
    while (stream.length > 0) {
      parser.push(Uint8Array.from(stream.splice(0, 1 + below(100))));
      assert.ok((parser.held?.length ?? 0) < MAX_DATA_BYTES + 7);
    }
    parser.flush();
    assert.equal(parser.held, undefined);
    const found = new Set(frames.map((frame) => JSON.stringify(frame)));
    const missing = good.filter((frame) => !found.has(JSON.stringify(frame))).length;
    if (round % 2 === 0) assert.deepEqual(frames, good);
    // One damaged frame in 256 has the right sum by chance, and swallows what lies within it.
    else if (missing) assert.ok(frames.length > good.length - missing, `round ${round}`);
    sent += good.length;
    lost += missing;
  }
  assert.ok(lost < sent / 100, `${lost} of ${sent} were lost`);
});

test("fuzz: no frame from the MCU causes an error or a write", () => {
  const random = seededRandom(11);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const byte = () => pick([0, 1, 2, 3, 4, 5, 9, 11, 102, 255, Math.floor(random() * 256)]);
  for (const profile of ["fan-tuya", "thermostat-tuya"]) {
    const rig = startRig({ profile });
    const { mcu } = rig.board.tuya;
    for (let round = 0; round < 1500; round++) {
      const value = Array.from({ length: pick([0, 1, 1, 2, 4, 4, 300]) }, byte);
      const data = [byte(), pick([0, 1, 2, 3, 4, 5, 6]), value.length >> 8, value.length & 255, ...value];
      const command = pick([7, 7, 7, 7, 0x22, 0x34, 0, 1, 2, 3, 6, 0x0c, 0x0e, 0x1c, 0x24, 0x2b, 0xff]);
      mcu.send(command, random() < 0.2 ? data.slice(0, byte()) : data);
      rig.advance(100);
    }
    rig.advance(20_000);
    assert.deepEqual([mcu.writes, rig.log.filter((line) => line.startsWith("E "))], [0, []]);
    const { unmapped } = rig.ok("GET", "/data-points");
    assert.ok(unmapped.length > 0);
    assert.ok(unmapped.reduce((sum, { bytes }) => sum + 4 + Math.min(bytes, 256), 0) <= 1024);
  }
});
