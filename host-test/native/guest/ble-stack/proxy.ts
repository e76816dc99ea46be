import { ASK, type ProxyRadio } from "../../../../modules/platform/ble-proxy.js";
import { equal, throws } from "../assert.js";
import { call, stressCollector } from "../host.js";
import { DONE, events, nimble, startClient, startProxy } from "./nimble.js";
import { serve } from "./server.js";

const GADGET = 0xf4c138010203;
/** Bluetooth's base UUID up to its last four bytes, as on the air. */
const BASE = "fb349b5f8000008000100000";

/** NimBLE's handle is 7, and the firmware's 1. */
function connect(mtu?: number): ProxyRadio {
  serve();
  const proxy = startProxy();
  proxy.connect(GADGET, true, 10_000);
  nimble.connect(7, true, mtu);
  equal([nimble.calls(), events()], [["connect f4c138010203 1"], ["proxy.onConnect 1"]]);
  return proxy;
}

export const PROXY = {
  "a phone and the proxy never both get the last connection"() {
    const proxy = connect();
    nimble.connect(1, false);
    proxy.connect(GADGET + 1, true, 10_000);
    nimble.waitASecond();
    equal(
      [nimble.connect(2, false), nimble.connect(8, true), nimble.connect(2, false)],
      [false, true, false],
    );
    equal(proxy.countFree(), 0);
    throws(() => proxy.connect(GADGET + 2, true, 10_000), "NimBLE error 6");
    nimble.break(8);
    nimble.waitASecond();
    equal([nimble.connect(2, false), events().at(-1)], [true, "onPeers 2 0"]);
  },

  "advertising and the scan go on after an attempt that is called off"() {
    serve();
    const proxy = startProxy();
    proxy.listen(true);
    proxy.connect(GADGET, false, 10_000);
    proxy.cancelConnect();
    equal([nimble.calls().at(-1), nimble.state()], ["cancel", "connecting"]);
    nimble.giveUp();
    equal([events(), nimble.state()], [["proxy.onConnect -1"], "advertising scanning"]);
    nimble.broadcast(Uint8Array.of(2, 1, 6));
    equal(proxy.takeBatch(100)?.byteLength, 20, "the batch's length");
    proxy.listen(false);
    equal(nimble.state(), "advertising listening");
    proxy.stopListening();
    equal(nimble.state(), "advertising");
  },

  "a device that asks for a bond gets none, even before its connection is reported"() {
    startClient();
    startProxy().connect(GADGET, true, 10_000);
    nimble.join(7, true);
    nimble.pair(7);
    nimble.report(7);
    nimble.pair(7);
    equal([call("host_ble_records"), events()], [0, ["proxy.onConnect 1"]]);
  },

  "a search gives each attribute with its whole UUID, in order, though NimBLE must wait for XS"() {
    const proxy = connect();
    const long = "00112233445566778899aabbccddeeff";
    stressCollector(true);
    proxy.ask(1, ASK.services, 1, 0xffff);
    for (const uuid of ["0f18", "78563412", long]) nimble.give(uuid, 0x102, 0xffff);
    nimble.end(DONE);
    proxy.ask(1, ASK.characteristics, 2, 9);
    nimble.give("192a", 3, 4);
    nimble.end(0x105);
    stressCollector(false);
    equal(events(), [
      `proxy.onPiece 1 0201ffff00${BASE}0f180000`,
      `proxy.onPiece 1 0201ffff00${BASE}78563412`,
      `proxy.onPiece 1 0201ffff00${long}`,
      "proxy.onResult 1 0",
      `proxy.onPiece 1 0300040012${BASE}192a0000`,
      "proxy.onResult 1 5",
    ]);
  },

  "a value that never ends is cut off"() {
    const piece = "ab".repeat(255);
    connect(256).ask(1, ASK.value, 3, 3);
    equal(
      [0, 255, 510, 765].map((offset) => nimble.give(piece, offset)),
      [true, true, true, false],
    );
    equal(events(), [...Array<string>(3).fill(`proxy.onPiece 1 ${piece}`), "proxy.onResult 1 4100"]);
  },

  "a write is long only past the MTU, and only with a response"() {
    const proxy = connect();
    for (const length of [20, 21]) {
      proxy.write(1, 3, new Uint8Array(length), true);
      nimble.give("");
    }
    proxy.write(1, 3, new Uint8Array(20), false);
    throws(() => proxy.write(1, 3, new Uint8Array(21), false), "too long");
    equal(nimble.calls(), ["write 7 3: 20 bytes", "long write 7 3: 21 bytes", "command 7 3: 20 bytes"]);
    equal(events(), ["proxy.onResult 1 0", "proxy.onResult 1 0"]);
  },

  "a notification is cut to its buffer, and the end comes with HCI's reason"() {
    connect();
    call("host_ble_notify", 7, 3, new Uint8Array(300));
    nimble.break(7, 0x13);
    equal(events(), [`proxy.onNotification 1 3 ${"00".repeat(256)}`, "proxy.onDisconnect 1 19"]);
  },
};
