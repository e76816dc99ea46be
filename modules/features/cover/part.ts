import { Refusal } from "../../core/data/errors.js";
import { frozen, sameData } from "../../core/data/frozen.js";
import type { Device, Starting } from "../../firmware/device.js";
import type { Part } from "../../firmware/part.js";
import { BUTTON_AND_LED } from "../../profiles/fields.js";
import type { Profile } from "../../profiles/profile.js";
import { RelayCover } from "./relay-cover.js";

const TRAVEL = frozen({ type: "number", unit: "s", min: 1, max: 600, default: 30 });
const SETTINGS = frozen({
  type: "object",
  label: "Cover",
  keptOnReset: true,
  fields: {
    openTime: { ...TRAVEL, label: "Time to open" },
    closeTime: { ...TRAVEL, label: "Time to close" },
    pause: {
      type: "number",
      label: "Rest before a new start",
      unit: "ms",
      min: 100,
      max: 5000,
      integer: true,
      default: 500,
    },
    force: {
      type: "boolean",
      label: "Always run the full time to an end",
      help: "For a cover that a remote or a wall switch moves too.",
      default: false,
    },
  },
});

const COVER_CLASSES = frozen(["awning", "blind", "curtain", "garage", "gate", "shade", "shutter", "window"]);
const COVER = frozen({
  type: "object",
  optional: true,
  fields: { deviceClass: { type: "choice", options: COVER_CLASSES, default: "shutter" } },
});

declare module "../../core/settings/sections.js" {
  interface Sections {
    cover: typeof SETTINGS;
  }
}

declare module "../../profiles/profile.js" {
  interface ProfileKeys {
    cover: typeof COVER;
  }
}

const GENERIC = frozen({ ...BUTTON_AND_LED, name: "Generic cover", cover: {} });

function checkProfile({ cover, relays }: Profile): void {
  // A latching relay would keep the motor running through a power cut.
  if (cover && (relays.length !== 2 || relays.some(({ offPin }) => offPin !== undefined)))
    throw new Refusal("profile.cover: needs two relays, up then down, and neither may be a latching one");
}

function start(device: Starting<Device>): void {
  const { cover, relays } = device.profiles.chosen;
  if (!cover) return;
  const running = new RelayCover(device, device.platform.io, relays, cover.deviceClass);
  device.profiles.changes.subscribe((chosen) => {
    if (!sameData([chosen.relays, chosen.cover], [relays, cover])) running.release();
  });
}

export default frozen<Part>({
  name: "cover",
  kind: "feature",
  optional: "in",
  safeMode: 1,
  settings: { cover: SETTINGS },
  unusedSettings: ({ profiles }) => (profiles.chosen.cover ? [] : ["cover"]),
  profileKeys: { cover: COVER },
  checkProfile,
  claims: ({ cover }) => ({ "first relay": cover && "cover" }),
  profiles: [{ ...GENERIC, id: "cover", relays: [{ pin: 4 }, { pin: 5 }] }],
  // An ESP32 pulls GPIO 5 up from reset, which can close a relay there.
  replacements: {
    cover: { ...GENERIC, id: "cover-esp32", chip: "esp32", relays: [{ pin: 4 }, { pin: 26 }] },
  },
  wire({ cover, relays }, wiring) {
    if (cover) Object.assign(wiring, { relays: [], motors: [...wiring.motors, ...relays] });
  },
  start,
});
