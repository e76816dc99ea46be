/** Starts virtual devices, and asks each for its entities. */
import { generateKeyPairSync } from "node:crypto";
import type { JsonObject } from "../../modules/core/data/json.js";
import type { Description } from "../../modules/core/entities/description.js";
import type { Profile } from "../../modules/profiles/profile.js";
import { builtInProfiles } from "../../tools/products/all.js";
import { publicKeyText } from "../../tools/signing.js";
import { Rig } from "../board/rig.js";
import { ONLINE_MS } from "../board/wifi.js";
import { nodeCrypto } from "../node/crypto.js";

export type Declared = Description & { readonly writable: boolean };

export interface Board {
  readonly profile: Profile;
  readonly entities: readonly Declared[];
}

interface Setup {
  readonly profile?: unknown;
  readonly settings?: JsonObject;
  readonly rule?: JsonObject;
}

/** Time for a utility meter to be found and heard. */
const FIRST_FRAME_MS = 15_000;

function declaredBy({ profile, settings, rule }: Setup, waitMs = 0): Declared[] {
  const rig = new Rig({ crypto: nodeCrypto, profile, settings });
  rig.device.powerOn();
  rig.advance(ONLINE_MS + waitMs);
  if (rule) rig.request("POST", "/rules", JSON.stringify(rule));
  return JSON.parse(rig.request("GET", "/entities").text) as Declared[];
}

export function builtInBoards(): Board[] {
  return builtInProfiles().map((profile) => ({
    profile,
    entities: declaredBy({ profile: profile.id }, profile.utility ? FIRST_FRAME_MS : 0),
  }));
}

/** Setups with entities that no built-in board starts with, each under the words for who has those. */
export function specialSetups(): [string, Declared[]][] {
  const key = publicKeyText(generateKeyPairSync("ec", { namedCurve: "P-256" }).privateKey);
  const setups: Record<string, Setup> = {
    "A meter, once it has a price": { settings: { tariff: { price: 0.3 } } },
    "Any, with `update.key` and `update.url`": { settings: { update: { key, url: "http://nas.test/" } } },
    "Any, with `ble.thermometers` as a client": {
      settings: { ble: { role: "client", thermometers: "a4:c1:38:00:00:01, a4:c1:38:00:00:02" } },
    },
    "Any, with a rule that fires one": {
      rule: { when: { type: "boot" }, then: [{ type: "event", name: "<name>" }] },
    },
    "A gate, with a parking gateway": {
      profile: "gate",
      settings: { parking: { url: "gateway.test", clientId: "lot", username: "gate" } },
    },
    "A gate with no contact there": { profile: { relays: [{ pin: 4 }], gate: {} } },
    "A PWM fan with a tachometer": { profile: { fan: { driver: "pwm", pin: 4, tachometer: 5 } } },
    "A Maxxfan on infrared": { profile: { fan: { driver: "maxxfan-infrared", pin: 4 } } },
    "A Tuya fan that maps it": {
      profile: {
        tuya: {
          rx: 4,
          tx: 5,
          fan: { power: { dp: 1 }, speed: { dp: 3 }, speeds: 3, oscillation: { dp: 5 } },
        },
      },
    },
  };
  return Object.entries(setups).map(([who, setup]) => [who, declaredBy(setup)]);
}
