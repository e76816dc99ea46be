import type { Peripheral } from "../../../modules/platform/ble.js";
import { esp32Ble } from "../../../modules/platform/esp32/ble/ble.js";
import { equal } from "./assert.js";
import { call, heap, play } from "./host.js";

// This XS is older than the SDK's, and the stand-in for NimBLE looks at no UUID.
Object.assign(Uint8Array, { fromHex: (hex: string) => new Uint8Array(hex.length / 2) });

const reads: unknown[] = [];

function start(): Peripheral {
  return esp32Ble.startPeripheral({
    onReady() {},
    onPeers() {},
    onRead: (...parameters) => (reads.push(parameters), new Uint8Array(600)),
    onWrite: () => 0,
  });
}

/** Returns the heap that is then in use. */
function build(radio: Peripheral, entities: number): number {
  radio.clear();
  radio.addService("fff0");
  for (let index = 1; index <= entities; index++) {
    radio.addCharacteristic("fff1", 4 * index, 2 | 16);
    radio.addDescriptor("2901", 4 * index + 1);
  }
  radio.publish("name");
  return heap.used();
}

function rebuild(resetForgetsCounts: boolean): void {
  const radio = start();
  call("host_ble_version", resetForgetsCounts);
  const first = build(radio, 20);
  for (const entities of [20, 21, 40, 5]) build(radio, entities);
  equal(build(radio, 20), first, "the heap in use");
}

play({
  "a table that is built again takes no more heap": () => rebuild(false),
  "nor where NimBLE forgets its counts by itself": () => rebuild(true),
  "a read says whose it is, and whether it may be a later piece"() {
    build(start(), 1);
    equal([call("host_ble_read", false, 0xeff, 527, 0), call("host_ble_read", false, 2, 23, 22)], [0, 0]);
    equal(reads, [
      [4, true, { connection: 0xeff, mtu: 527, mayContinue: false }],
      [4, false, { connection: 2, mtu: 23, mayContinue: true }],
    ]);
  },
});
