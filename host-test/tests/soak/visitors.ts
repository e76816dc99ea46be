/** The soak's clients that need Node's ciphers, or a part that an image may lack. */
import { MemoryBroker } from "../../board/memory-network.js";
import { flood } from "../../board/parts/ble/gadget.js";
import { TuyaPhone } from "../../board/parts/tuya-ble/phone.js";
import { RIG_ID } from "../../board/rig.js";
import { Gateway } from "../../node/parking-gateway.js";
import { bytes, pairedPhone } from "../parts/ble/support/ble.js";
import { addGadget, ADDRESS } from "../parts/ble/support/proxy.js";
import { connectPeer, KEY } from "../parts/esphome/support/esphome-peer.js";
import { BTHOME_ADDRESS, BTHOME_KEY, bthomePacket, sealedReading } from "../support/bthome.js";

const [GET_IDS, IDS] = ["01030020dc", "01080120c0ffee420144"];
const SERVICES = [{ uuid: "fff0", characteristics: [{ uuid: "fff1", properties: 30, value: bytes("01") }] }];

/** Home Assistant, which half of the time goes without a word. */
function overEsphome(life, act) {
  return {
    run(ms) {
      const peer = connectPeer(life.rig);
      const expect = (type, fields, answer) => {
        const heard = [...peer.send(type, fields), ...peer.receive(1000)];
        const found = heard.findLast((each) => each.type === answer);
        life.check(found, `the API's message ${type} got no ${answer}`);
        return found;
      };
      peer.list();
      peer.send(20);
      act(peer, expect);
      peer.socket.stalled = life.random() < 0.5;
      life.rig.advance(ms % 60_000);
      // TCP takes a while to give up on one that has vanished.
      life.rig.device.clock.set(() => peer.socket.hangUp(), peer.socket.stalled ? 150_000 : 0);
    },
  };
}

function useProxy({ rig }, peer, expect) {
  const gadget = addGadget(rig, { services: SERVICES });
  flood(rig.device.ble.air, rig.device.clock, 20, 100, 2);
  expect(66, { 1: 1 }, 93);
  expect(68, { 1: ADDRESS, 2: 5, 3: true }, 69);
  expect(70, { 1: ADDRESS }, 72);
  expect(73, { 1: ADDRESS, 2: 3 }, 74);
  gadget.remove();
}

function hearThermometer(life) {
  const { rig } = life;
  const celsius = life.below(30);
  const count = Math.floor(rig.device.clock.now / 1000);
  rig.device.ble.air.broadcast(BTHOME_ADDRESS, bthomePacket(sealedReading(celsius, count)));
  rig.advance(1000);
  life.check(life.must("GET", "/state").ble_temperature === celsius, "the thermometer was not heard");
}

function usePhone(life) {
  const { rig } = life;
  const phone = pairedPhone(rig);
  phone.follow("uptime");
  if (rig.board.tuya) life.check(new TuyaPhone(phone).query().length > 0, "it shows no data points");
  rig.advance(30_000);
  phone.disconnect();
}

function park(life) {
  const { rig } = life;
  const broker = Object.assign(new MemoryBroker(), { accept: ({ payload }) => gateway.take(payload) });
  const publish = (...message) => rig.device.clock.set(() => broker.send(...message), 0);
  const gateway = new Gateway("soak", "soak", publish, () => life.epochMs);
  rig.network.otherBrokers.set("gateway.test", broker);
  life.must("PATCH", "/settings", { parking: { url: "gateway.test", clientId: "soak", username: "soak" } });
  return {
    outputs: "free",
    run() {
      const plateNo = `B-${life.below(30)}`;
      life.must("POST", "/time", { epochMs: life.epochMs });
      gateway.heard.length = 0;
      gateway.send(17, { plateNo, specialType: "WHITE_LIST" });
      rig.advance(1000);
      life.must("POST", "/state", { plate: plateNo });
      rig.advance(40_000);
      gateway.send(25, { cid: RIG_ID, openModel: 2 });
      life.check(
        gateway.heard.some(({ data }) => data.records?.[0].plateNo === plateNo),
        `the gateway was not told of the passage: ${JSON.stringify(gateway.heard)}`,
      );
    },
  };
}

export function visitors(life) {
  const { board, storage } = life.rig.device;
  const { profile } = board;
  // Bluetooth has one role at a time, so with one seed each layout has another.
  const client = life.random() < 0.5 === (storage.cut === "twin");
  const role = client && { role: "client", thermometers: BTHOME_ADDRESS, thermometerKey: BTHOME_KEY };
  const parking = profile.gate && park(life);
  life.must("PATCH", "/settings", { esphome: { key: KEY }, ble: { proxy: true, ...role } });
  return {
    bluetoothProxy: overEsphome(life, (...client) => useProxy(life, ...client)),
    zwave:
      profile.zwave &&
      overEsphome(life, (peer, expect) => {
        peer.send(129, { 1: 0 });
        const answer = expect(128, { 1: bytes(GET_IDS) }, 128)[1][0].toString("hex");
        life.check(answer === IDS, `the controller's answer came as ${answer}`);
      }),
    thermometer: client && { run: () => hearThermometer(life) },
    phone: !client && { run: () => usePhone(life) },
    parking,
    areas: profile.vacuum && {
      run: () => life.must("POST", "/vacuum/areas", { spots: [{ x: 1000 + life.below(3000), y: 0 }] }),
    },
  };
}
