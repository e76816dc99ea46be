import assert from "node:assert/strict";
import { test } from "node:test";
import { passwordOf, seal, unseal } from "../../../../modules/links/parking/envelope.js";
import { nodeCrypto } from "../../../node/crypto.js";
import { Gateway, startGateway } from "../../../node/parking-gateway.js";
import { startDevice } from "../../support/device.js";
import { RIG_ID as cid, startRig } from "../../support/rig.js";
import { eventually } from "../../support/common.js";

const LOGIN = { clientId: "abcd1234", username: "tuya" };
const OPEN = { cid, openModel: 1 };

/** The rig's one broker is the gateway. */
function startLot(settings = {}, parking = {}) {
  const rig = startRig({ profile: "gate", settings: { mqtt: { url: "" }, ...settings } });
  const { broker, device } = rig;
  const now = () => device.lan.epochMs + device.clock.now;
  const publish = (...message) => device.clock.set(() => broker.send(...message), 0);
  const gateway = new Gateway(LOGIN.clientId, LOGIN.username, publish, now);
  broker.accept = ({ payload }) => gateway.take(payload);
  assert.deepEqual([broker.attempts, "plate" in rig.state()], [0, false]);
  rig.configure({ parking: { url: "gateway.test", ...LOGIN, ...parking } });
  rig.advance(1000);
  const ask = (...request) => {
    const { reqId } = gateway.send(...request);
    rig.advance(10);
    return gateway.heard.findLast((message) => message.reqId === reqId).data;
  };
  const passages = () =>
    gateway.heard.filter(({ reqType }) => reqType === 22).flatMap(({ data }) => data.records);
  const read = (plate) => (rig.set({ plate }), rig.advance(31_000), rig.state().passage);
  return Object.assign(rig, { gateway, ask, now, passages, read, door: rig.board.opener });
}

test("the manual's vectors", () => {
  const sealed =
    "WMnpAqV9Diuz9hbhb5U5zMN3jgGubWaPGT3xDbY0QnUDy6B72W9pH0Li/cRN5i17dQnWqWZKnkicTZHv0G6WkKtFoEE6dkho0FhVAXOxNiY=";
  const message = { t: 1655200901, reqId: "1655200901125274008", reqType: 1, data: {} };
  assert.equal(passwordOf(nodeCrypto, "abcd1234", "tuya"), "c88ba730489ed678");
  assert.equal(seal(nodeCrypto, "f4ae303385f24fc8", message), sealed);
  assert.deepEqual(unseal(nodeCrypto, "f4ae303385f24fc8", sealed), message);
  assert.throws(() => unseal(nodeCrypto, "c88ba730489ed678", sealed), /another key/);
});

test("it synchronizes, holds the gate open through a power cut, and does no billing", () => {
  const rig = startLot({}, { closeAfter: 30 });
  assert.deepEqual(rig.gateway.heard[0].data, { cid, online: 2 });
  assert.equal(rig.ask(1, {}).freeSpaceNum, 10);
  assert.equal(rig.ask(3, {}).devs[0].cid, cid);
  for (const type of [13, 14, 99]) assert.match(rig.ask(type, {}).msg, /unsupported/);
  assert.match(rig.ask(25, { ...OPEN, cid: "other" }).msg, /no such device/);
  rig.broker.send("gateway/vehicle/in/abcd1234", "not base64!");
  rig.ask(25, { cid, openModel: 3 });
  rig.advance(60_000);
  rig.powerCut();
  assert.match(rig.ask(25, { cid, openModel: 2 }).msg, /held open/);
  assert.equal(rig.door.position, 100);
  rig.ask(25, { cid, openModel: 4 });
  rig.advance(60_000);
  assert.equal(rig.door.position, 0);
});

test("repeated, stale and retained commands move nothing, after a restart, a flood or with no date", () => {
  const rig = startLot();
  const first = rig.gateway.send(25, OPEN);
  rig.advance(2000);
  rig.set({ cover: "close" });
  rig.advance(8000);
  const { pulses } = rig.door;
  rig.powerCut();
  assert.match(rig.ask(25, OPEN, first).msg, /repeated/);
  for (let count = 0; count < 50; count++) rig.ask(16, { plateNo: "X1" });
  assert.match(rig.ask(25, OPEN, first).msg, /stale/);
  for (const off of [-90, 90]) assert.match(rig.ask(25, OPEN, { t: rig.now() / 1000 + off }).msg, /stale/);
  assert.match(rig.ask(25, OPEN, {}, true).msg, /retained/);
  assert.equal(rig.door.pulses, pulses);
  const undated = startLot({ time: { server: "" } });
  assert.match(undated.ask(25, OPEN).msg, /no date/);
  assert.equal(undated.door.pulses, 0);
});

test("plates pass by their lists, periods and locks, however they are written", () => {
  const rig = startLot();
  const period = (from, to) => ({ beginTime: rig.now() + from, endTime: rig.now() + to });
  assert.equal(rig.read("浙A-B0K123"), "unknown");
  rig.ask(5, { id: "1", cars: [{ plateNo: "浙A-B0K123" }], ...period(0, 1e7), owner: "J" });
  rig.ask(9, { id: "1", plateNo: "V-1", ...period(-2e4, -1e4) });
  assert.deepEqual(
    [rig.read("v1"), rig.read("京A-B0K123"), rig.door.pulses],
    ["out_of_period", "unknown", 0],
  );
  assert.deepEqual([rig.read(" 浙ａ·b0k 123"), rig.door.position], ["admitted", 100]);
  assert.equal(rig.ask(24, { cid }).plateNo, "浙A-B0K123");
  rig.ask(12, { id: "1", ...period(0, 1e7) });
  const deny = { plateNo: "v 1", specialType: "BLACK_LIST" };
  for (const [type, data, verdict] of [
    [15, deny, "locked"],
    [16, deny, "admitted"],
    [17, deny, "denied"],
    [18, deny, "admitted"],
    [11, { id: "1" }, "unknown"],
  ])
    assert.deepEqual([rig.ask(type, data).success, rig.read("V1")], [true, verdict]);
  assert.deepEqual(
    rig.passages().map(({ plateNo }) => plateNo),
    ["浙A-B0K123", "V-1", "V-1"],
  );
  assert.equal(rig.state().free_spaces, 7);
  const cars = Array.from({ length: 40 }, (_, index) => ({ plateNo: `B${index}` }));
  assert.match(rig.ask(5, { id: "2", cars, ...period(0, 1e7) }).msg, /full/);
  assert.equal(rig.read("B0"), "unknown");
});

test("passages wait through a power cut until the gateway confirms them", () => {
  const rig = startLot();
  for (const plateNo of ["A1", "A2"]) rig.ask(17, { plateNo, specialType: "WHITE_LIST" });
  rig.broker.up = false;
  rig.broker.client.drop();
  const at = rig.now();
  for (const plate of ["a1", "A 1", "a2"]) rig.set({ plate });
  rig.powerCut();
  rig.gateway.success = undefined;
  rig.broker.up = true;
  rig.advance(40_000);
  assert.ok(rig.passages().length > 1);
  rig.gateway.heard.length = 0;
  rig.gateway.success = true;
  rig.advance(60_000);
  assert.deepEqual(
    rig.passages().map(({ plateNo }) => plateNo),
    ["A1", "A2"],
  );
  assert.ok(Math.abs(rig.passages()[0].passTime - at) < 1000);
});

test("it does not try the gateway while there is no Wi-Fi", () => {
  const rig = startLot();
  const { attempts } = rig.broker;
  rig.device.wifi.up = false;
  rig.advance(60_000);
  assert.equal(rig.broker.attempts, attempts);
  rig.device.wifi.up = true;
  rig.advance(60_000);
  assert.equal(rig.ask(1, {}).freeSpaceNum, 10);
});

test("the simulator logs in to a gateway beside its own broker, opens, and is reported offline", async (t) => {
  const { gateway, url, close } = await startGateway(0, LOGIN.clientId, LOGIN.username);
  t.after(close);
  const device = await startDevice(t, "--profile", "gate");
  await device.configure({ parking: { url, ...LOGIN } });
  const { data } = await eventually(() => gateway.heard[0] ?? false);
  await eventually(async () => {
    gateway.send(25, { cid: data.cid, openModel: 1 });
    return (await device.truth()).door.operation === "opening";
  });
  await device.stop("SIGKILL");
  await eventually(() => gateway.heard.at(-1).data.online === 1);
});

test("another device's backup does not bring its client id", () => {
  const backup = startLot().ok("GET", "/backup");
  const other = startRig({ profile: "gate", mac: "020000000002" });
  assert.deepEqual(other.ok("POST", "/restore", backup).leftOut, ["parking.clientId"]);
  const { clientId, username } = other.ok("GET", "/settings").parking;
  assert.deepEqual([clientId, username], ["", LOGIN.username]);
});
