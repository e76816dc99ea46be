import { readdirSync } from "node:fs";
import { join } from "node:path";
import { bundle, testScenarios } from "../../../../native/run.js";
import { ROOT } from "../../../support/common.js";

const FIRMWARE = "modules/platform/esp32/ble";
const NIMBLE = "host-test/native/nimble";

const program = {
  sources: [
    ...readdirSync(join(ROOT, FIRMWARE)).flatMap((file) =>
      file.endsWith(".c") ? `${FIRMWARE}/${file}` : [],
    ),
    ...["gap", "gatt", "port", "requests", "store"].map((name) => `${NIMBLE}/${name}.c`),
  ],
  includes: [`${NIMBLE}/include`],
  libraries: [],
};

const guest = () => bundle(join(ROOT, "host-test/native/guest/ble-stack/main.ts"));
testScenarios("the chip's Bluetooth C, on a stand-in for NimBLE", program, guest);
