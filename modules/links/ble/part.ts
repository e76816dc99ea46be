import { frozen } from "../../core/data/frozen.js";
import { SECONDS, TEXT } from "../../core/settings/fields.js";
import type { Part } from "../../firmware/part.js";
import { prepareBle, startBle, type BleRole } from "./link.js";
import { checkBleRole, checkThermometers } from "./names.js";
import { BLE, checkBle } from "./profile.js";

const SETTINGS = frozen({
  type: "object",
  label: "Bluetooth",
  check: checkBleRole,
  fields: {
    role: {
      type: "choice",
      label: "Role",
      help: "server: phones connect to it. client: it follows other devices. One at a time; a change restarts it.",
      options: ["server", "client", "off"],
      default: "server",
    },
    bthome: {
      type: "boolean",
      label: "Broadcast readings as BTHome",
      help: "Anyone nearby can read them.",
      default: false,
    },
    thermometers: {
      ...TEXT,
      label: "BTHome thermometers",
      help: "Up to four addresses, with commas between. For the role client.",
      maxBytes: 100,
      refine: checkThermometers,
    },
    staleAfter: { ...SECONDS, label: "A thermometer is stale after", min: 10, default: 600 },
  },
});

declare module "../../core/settings/sections.js" {
  interface Sections {
    ble: typeof SETTINGS;
  }
}

declare module "../../firmware/device.js" {
  interface Shared {
    bleRole?: BleRole;
  }
}

export default frozen<Part>({
  name: "ble",
  kind: "link",
  optional: "in",
  // Where it only gives the radio's memory back.
  safeMode: 2,
  settings: { ble: SETTINGS },
  profileKeys: { ble: BLE },
  checkProfile: ({ ble }) => ble && checkBle(ble),
  start(device) {
    device.bleRole = prepareBle(device, device.platform.ble, device.profiles.chosen);
  },
  connect(device) {
    if (device.bleRole) startBle(device, device.bleRole);
  },
});
