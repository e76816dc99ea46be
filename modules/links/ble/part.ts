import { frozen } from "../../core/data/frozen.js";
import { SECONDS, TEXT } from "../../core/settings/fields.js";
import type { BuildNeeds, Part } from "../../firmware/part.js";
import { KEY_FIELDS } from "./bthome-keys.js";
import { getProxy, prepareBle, startBle, updateProxy, type BleRole } from "./link.js";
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
    proxy: {
      type: "boolean",
      label: "Be Home Assistant's Bluetooth proxy",
      help: "It needs the ESPHome API's key, and a role other than off.",
      default: false,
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
    ...KEY_FIELDS,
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

export const build = frozen<BuildNeeds>({
  platform: ["aes-ccm", "ble"],
  onlyWith: { esphome: ["links/ble/proxy.ts", "platform/esp32/ble/proxy.ts"] },
  options: [
    "CONFIG_MBEDTLS_CCM_C=y",
    "CONFIG_BT_ENABLED=y",
    "CONFIG_BT_NIMBLE_ENABLED=y",
    "CONFIG_BT_NIMBLE_ROLE_PERIPHERAL=y",
    "CONFIG_BT_NIMBLE_ROLE_BROADCASTER=y",
    "CONFIG_BT_NIMBLE_ROLE_CENTRAL=y",
    "CONFIG_BT_NIMBLE_ROLE_OBSERVER=y",
    "CONFIG_BT_NIMBLE_MAX_CONNECTIONS=3",
    "CONFIG_BT_NIMBLE_MAX_BONDS=4",
    // A request and the MTU's exchange on each connection, and a search's next step, which begins inside the last.
    "CONFIG_BT_NIMBLE_GATT_MAX_PROCS=7",
    // A write of 512 bytes, in the smallest pieces.
    "CONFIG_BT_NIMBLE_ATT_MAX_PREP_ENTRIES=32",
    // A bonded phone's subscriptions are stored, one record each.
    "CONFIG_BT_NIMBLE_MAX_CCCDS=64",
    "CONFIG_BT_NIMBLE_LOG_LEVEL_NONE=y",
    "CONFIG_BT_NIMBLE_PRINT_ERR_NAME=n",
  ],
  chipOptions: {
    esp32c3: [
      // Unused by Bluetooth LE 4.2 at short range.
      "CONFIG_BT_CTRL_DTM_ENABLE=n",
      "CONFIG_BT_CTRL_CHAN_ASS_EN=n",
      "CONFIG_BT_CTRL_LE_PING_EN=n",
      "CONFIG_BT_CTRL_BLE_MIN_CONN_INTERVAL_ENABLE=n",
      "CONFIG_BT_NIMBLE_50_FEATURE_SUPPORT=n",
    ],
  },
});

export default frozen<Part>({
  name: "ble",
  kind: "link",
  optional: "in",
  // Where it only gives the radio's memory back.
  safeMode: 2,
  settings: { ble: SETTINGS },
  profileKeys: { ble: BLE },
  checkProfile: ({ ble }) => ble && checkBle(ble),
  routes: [{ method: "GET", path: "/ble/proxy", start: getProxy }],
  onSettings: (device, section) => section === "ble" && updateProxy(device),
  start(device) {
    device.bleRole = prepareBle(device, device.platform.ble, device.profiles.chosen);
  },
  connect(device) {
    if (device.bleRole) startBle(device, device.bleRole);
  },
});
