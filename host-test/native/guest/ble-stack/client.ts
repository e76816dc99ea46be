import { fromHex } from "../../../../modules/core/data/bytes.js";
import type { Central } from "../../../../modules/platform/ble.js";
import { esp32Ble } from "../../../../modules/platform/esp32/ble/ble.js";
import { equal, ok, throws } from "../assert.js";
import { DONE, events, nimble, startClient } from "./nimble.js";

const PEER = "a4c138010203";

/** NimBLE's handle is 7, and the firmware's 1. */
function connect(): Central {
  const radio = startClient();
  radio.connect(PEER, true, 4000);
  nimble.connect(7, true);
  equal([nimble.calls(), events()], [[`connect ${PEER} 1`], ["onConnect 1"]]);
  return radio;
}

export const CLIENT = {
  "service data is found in any field, and no packet is read past its end"() {
    startClient().scan(0xfcd2);
    const packet = fromHex("020106" + "0416d1fc55" + "0616d2fc400164");
    for (let length = 0; length <= packet.length; length++) nimble.broadcast(packet.slice(0, length));
    for (const hex of ["0116", "0216d2", "0316d2fc", "ff16d2fc01", "000416d2fc01"])
      nimble.broadcast(fromHex(hex));
    equal(events(), [`onServiceData "${PEER}" 400164`]);
  },

  "service data is dropped while three events wait"() {
    startClient().scan(0xfcd2);
    for (let count = 0; count < 50; count++) nimble.broadcast(fromHex("0416d2fc40"));
    equal(events().length, 3);
  },

  "the scan pauses for an attempt, however that ends"() {
    const radio = startClient();
    radio.scan(0xfcd2);
    const breakEarly = (): void => (nimble.join(7, true), nimble.break(7, 0x3e));
    for (const end of [nimble.giveUp, breakEarly, () => nimble.connect(7, true)]) {
      equal([radio.connect(PEER, false, 4000), radio.connect(PEER, false, 4000)], [true, false]);
      nimble.waitASecond();
      equal(nimble.state(), "connecting");
      end();
      equal(nimble.state(), "listening");
    }
    equal(events(), ["onConnect -1", "onConnect -1", "onConnect 1"]);
  },

  "a search gives the value, its subscription and its properties, and takes no neighbour's subscription"() {
    const radio = connect();
    for (const descriptor of ["0229", "0328"]) {
      radio.discover(1, "180f", "2a19");
      for (const [uuid, first, second] of [["0f18", 10, 20] as const, ["192a", 11, 12] as const]) {
        nimble.give(uuid, first, second);
        nimble.end(DONE);
      }
      equal([nimble.give("0129", 13), nimble.give(descriptor, 14)], [true, false]);
      equal(nimble.calls(), ["services 7 1-65535", "characteristics 7 10-20", "descriptors 7 13-20"]);
    }
    radio.discover(1, "180f", "2a19");
    nimble.end(DONE);
    equal(events(), ["onResult 1 0 0c000e001200", "onResult 1 0 0c0000001200", "onResult 1 10 "]);
  },

  "a request whose connection breaks has no result, and the next peer with that handle is another"() {
    const radio = connect();
    radio.read(1, 3);
    nimble.break(7);
    radio.connect(PEER, true, 4000);
    nimble.connect(7, true);
    throws(() => radio.read(1, 3), "not connected");
    equal(events(), ["onDisconnect 1", "onConnect 2"]);
  },

  "a peer is bonded with, but without a passkey that was wanted its key is not kept"() {
    const radio = connect();
    radio.secure(1, true);
    nimble.pair(7);
    equal([events(), esp32Ble.countBonds()], [["onResult 1 4119 "], 0]);
    radio.secure(1, false);
    nimble.pair(7);
    equal([events(), esp32Ble.countBonds()], [["onResult 1 0 "], 1]);
    radio.scan(0xfcd2);
    radio.forget(PEER, true);
    nimble.waitASecond();
    ok(nimble.calls().includes("unpair 3"), "NimBLE has removed the bond");
    equal([esp32Ble.countBonds(), nimble.state()], [0, "listening"]);
  },
};
