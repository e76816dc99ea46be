import { Refusal } from "../../core/data/errors.js";
import { frozen } from "../../core/data/frozen.js";
import { JSON_TYPE, type Response } from "../../core/http/response.js";
import type { Device, Starting } from "../../firmware/device.js";
import type { BuildNeeds, Part } from "../../firmware/part.js";
import { GAS_RECORD } from "./gas-today.js";
import { SENSORS_RECORD } from "./meter-entities.js";
import { UTILITY_KEY } from "./profile.js";
import { METER_SETTINGS } from "./settings.js";
import { TOTALS_RECORD } from "./total.js";
import { LINE_RECORD, UtilityMeter } from "./utility-meter.js";

declare module "../../firmware/device.js" {
  interface Shared {
    utilityMeter?: UtilityMeter;
  }
}

function getMeter({ utilityMeter }: Device): Response {
  if (!utilityMeter) throw new Refusal("meter: this board reads no utility meter", 404);
  return { status: 200, type: JSON_TYPE, body: utilityMeter.report() };
}

function start(device: Starting<Device>): void {
  const { utility } = device.profiles.chosen;
  if (!utility) return;
  device.utilityMeter = new UtilityMeter(device, device.platform, utility);
  device.history = device.utilityMeter.history;
}

export const build = frozen<BuildNeeds>({
  platform: ["aes-gcm"],
  options: ["CONFIG_MBEDTLS_GCM_C=y"],
});

export default frozen<Part>({
  name: "utility-meters",
  kind: "feature",
  optional: "in",
  safeMode: 1,
  fault: "meter",
  settings: { meter: METER_SETTINGS },
  unusedSettings: ({ profiles }) => (profiles.chosen.utility ? [] : ["meter"]),
  records: [SENSORS_RECORD, LINE_RECORD, TOTALS_RECORD, GAS_RECORD],
  routes: [{ method: "GET", path: "/meter", start: getMeter }],
  profileKeys: { utility: UTILITY_KEY },
  claims: ({ utility }) => ({ meter: utility && "utility", "free UART": utility && "utility" }),
  profiles: [
    {
      id: "meter-dsmr",
      name: "Generic P1 (DSMR) reader",
      buttons: [{ pin: 0 }],
      indicator: { single: { pin: 2 } },
      utility: { protocol: "dsmr", rx: 4, request: { pin: 5 } },
    },
    {
      id: "meter-sml",
      name: "Generic SML reading head",
      buttons: [{ pin: 0 }],
      indicator: { single: { pin: 2 } },
      utility: { protocol: "sml", rx: 4 },
    },
    {
      id: "meter-han",
      name: "Generic HAN (DLMS) reader",
      buttons: [{ pin: 0 }],
      indicator: { single: { pin: 2 } },
      utility: { protocol: "dlms", rx: 4 },
    },
  ],
  start,
});
