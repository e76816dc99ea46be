import { join } from "node:path";
import { bundle, testScenarios } from "../../../../native/run.js";
import { ROOT } from "../../../support/common.js";

const program = {
  sources: ["modules/platform/esp32/ble/wattlet-ble-table.c", "host-test/native/nimble/gatt.c"],
  includes: ["host-test/native/nimble/include"],
  libraries: [],
};

const guest = () => bundle(join(ROOT, "host-test/native/guest/ble-table.ts"));
testScenarios("the chip's attribute table, on a stand-in for NimBLE", program, guest);
