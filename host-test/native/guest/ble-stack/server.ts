import { PROPERTY, type Peripheral } from "../../../../modules/platform/ble.js";
import { esp32Ble } from "../../../../modules/platform/esp32/ble/ble.js";
import { equal, ok } from "../assert.js";
import { call, heap } from "../host.js";
import { events, nimble, startServer } from "./nimble.js";

/** Returns the heap that is then in use. The first value has the tag 4 and the handle 1. */
function build(radio: Peripheral, entities: number): number {
  ok(radio.clear(), "the table is cleared");
  radio.addService("fff0");
  for (let index = 1; index <= entities; index++) {
    radio.addCharacteristic("fff1", 4 * index, PROPERTY.read | PROPERTY.notify | PROPERTY.bonded);
    radio.addDescriptor("2901", 4 * index + 1);
  }
  radio.publish("name");
  radio.advertise(new Uint8Array(31), new Uint8Array(0));
  return heap.used();
}

export function serve(): Peripheral {
  const radio = startServer();
  build(radio, 1);
  return radio;
}

function rebuild(resetForgetsCounts: boolean): void {
  const radio = startServer();
  call("host_ble_version", resetForgetsCounts);
  const first = build(radio, 20);
  for (const entities of [20, 21, 40, 5]) build(radio, entities);
  equal(build(radio, 20), first, "the heap in use");
}

export const SERVER = {
  "a table that is built again takes no more heap": () => rebuild(false),
  "nor where NimBLE forgets its counts by itself": () => rebuild(true),

  "a table stays, and is advertised, while NimBLE has a connection that it has not reported"() {
    const radio = serve();
    nimble.join(1, false);
    equal([radio.clear(), nimble.state()], [false, "advertising"]);
  },

  "a read says whose it is, and whether it may be a later piece"() {
    serve().allowBonding(true);
    nimble.connect(0xeff, false, 527);
    nimble.pair(0xeff);
    nimble.connect(2, false);
    events();
    equal([call("host_ble_read", 0xeff, 0), call("host_ble_read", 2, 22)], [0, 0]);
    equal(events(), [
      'onRead 4 true {"connection":3839,"mtu":527,"mayContinue":false}',
      'onRead 4 false {"connection":2,"mtu":23,"mayContinue":true}',
    ]);
  },

  "it advertises while there is room, and until it is told to stop"() {
    const radio = serve();
    equal(
      [1, 2, 3, 4].map((handle) => nimble.connect(handle, false)),
      [true, true, true, false],
    );
    nimble.break(2);
    equal([events().at(-1), nimble.state()], ["onPeers 2 0", "advertising"]);
    radio.stopAdvertising();
    nimble.waitASecond();
    equal(nimble.state(), "");
  },

  "a phone that is gone before NimBLE has reported it is not counted"() {
    serve();
    nimble.join(1, false);
    call("host_ble_subscribe", 1, 1);
    nimble.break(1);
    equal([events(), nimble.state()], [["onPeers 0 0"], "advertising"]);
  },

  "a secret value is notified only to a bonded subscriber, and not to the next with its handle"() {
    const radio = serve();
    const notify = (): string[] => (radio.notify(4, new Uint8Array(30)), nimble.calls());
    radio.allowBonding(true);
    nimble.connect(1, false);
    call("host_ble_subscribe", 1, 1);
    equal(notify(), []);
    nimble.pair(1);
    equal(notify(), ["notify 1 1: 20 bytes"]);
    nimble.break(1);
    nimble.connect(1, false);
    nimble.pair(1);
    equal(notify(), []);
  },

  "a fifth bond takes the oldest's place, and a phone that may not bond is dropped"() {
    const radio = serve();
    for (let phone = 1; phone <= 6; phone++) {
      radio.allowBonding(phone < 6);
      nimble.connect(phone, false);
      nimble.pair(phone);
      nimble.break(phone);
    }
    equal([nimble.calls(), esp32Ble.countBonds()], [["unpair 1", "end 6"], 4]);
    events();
  },
};
