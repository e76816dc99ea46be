import fc from "fast-check";
import assert from "node:assert/strict";
import { test } from "node:test";
import { screen } from "../../../modules/platform/portable/lan/mdns-screen.js";
import { markRequest, readAnswer } from "../../../modules/platform/portable/lan/ntp-packet.js";

const OURS = { asked: ["plug.local"], heard: ["_mqtt._tcp.local"] };
const [A, PTR, TXT] = [1, 12, 16];

const word = (value) => [value >> 8, value & 255];
const text = (label) => [Buffer.byteLength(label), ...Buffer.from(label)];
const name = (dotted) => [...dotted.split(".").flatMap(text), 0];
const question = (owner, type = A) => [...owner, ...word(type), 0, 1];
const record = (owner, type, data) => [...question(owner, type), 0, 0, 0, 120, ...word(data.length), ...data];
const packet = (flags, questions, records) =>
  Uint8Array.from([
    0,
    0,
    flags,
    0,
    ...word(questions.length),
    ...word(records.length),
    0,
    0,
    0,
    0,
    ...questions.flat(),
    ...records.flat(),
  ]);
const query = (questions, known = []) => packet(0, questions, known);
const response = (...records) => packet(0x84, [], records);
const broker = (label) => record(name("_mqtt._tcp.local"), PTR, [...text(label), 0xc0, 12]);

test("mDNS sees only what concerns the device", () => {
  assert.deepEqual(screen(query([question(name("TV.local")), question(name("Plug.local"))]), OURS), []);
  assert.equal(screen(query([question(name("unplug.local"))]), OURS), undefined);
  assert.deepEqual(screen(response(broker("Hall")), OURS), ["hall._mqtt._tcp.local"]);
  assert.equal(screen(response(record(name("tv.local"), A, [10, 0, 0, 2])), OURS), undefined);
});

test("a query loses its known answers, and a name its bytes beyond ASCII", () => {
  const asked = query([question(name("plug.local"))], Array(40).fill(broker("Hall")));
  assert.ok(screen(asked, OURS));
  assert.equal(asked[7], 0);
  assert.deepEqual(screen(response(broker("Küche")), OURS), ["k??che._mqtt._tcp.local"]);
});

test("what would hang the SDK's parser or fill the heap is dropped", () => {
  const owner = name("_mqtt._tcp.local");
  for (const bad of [
    query([question([0xc0, 12])]),
    query([question(name("plug.local")), question([...text("a"), 0xc0, 28])]),
    response(record(owner, PTR, [0xc0, 40])),
    response(...Array(17).fill(broker("Hall"))),
    response(record(owner, TXT, Array(200).fill(text("a")).flat())),
    query(Array(7).fill(question(name("plug.local")))),
    response(broker("Hall")).slice(0, -1),
    new Uint8Array(0),
  ])
    assert.equal(screen(bad, OURS), undefined);
});

test("no damage to a packet makes the screen throw", () => {
  const sound = response(broker("Hall"), record([0xc0, 40], TXT, text("a=b")));
  const edits = fc.array(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), { maxLength: 4 });
  const survives = (changes) => void screen(Object.assign(sound.slice(), Object.fromEntries(changes)), OURS);
  fc.assert(fc.property(edits, survives), { seed: 5353, numRuns: 2000 });
});

function answer(date, { flags = 0x24, stratum = 2, mark = 7 } = {}) {
  const request = new Uint8Array(48);
  markRequest(request, mark);
  const view = new DataView(new ArrayBuffer(48));
  view.setUint8(0, flags);
  view.setUint8(1, stratum);
  new Uint8Array(view.buffer).set(request.subarray(40), 24);
  view.setBigUint64(40, BigInt.asUintN(64, (BigInt(Date.parse(date) + 2_208_988_800_000) << 32n) / 1000n));
  return view.buffer;
}

test("NTP time is right on both sides of 2036", () => {
  for (const date of [
    "2026-03-01T12:00:00.500Z",
    "2036-02-07T06:28:15Z",
    "2036-02-07T06:28:17Z",
    "2090-01-01",
  ])
    assert.equal(readAnswer(answer(date), 7), Date.parse(date));
});

test("absurd NTP answers are refused", () => {
  for (const bad of [
    answer("2026-03-01").slice(0, 47),
    answer("1900-01-01"),
    answer("1970-01-02"),
    answer("2026-03-01", { stratum: 0 }),
    answer("2026-03-01", { flags: 0xe4 }),
    answer("2026-03-01", { flags: 0x23 }),
    answer("2026-03-01", { mark: 8 }),
  ])
    assert.equal(readAnswer(bad, 7), undefined);
});
