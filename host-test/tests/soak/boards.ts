import { IMAGE } from "../../../modules/firmware.js";
import { Soak } from "../../board/soak.js";
import { SAMPLE_PROFILES } from "../support/profiles.js";
import { boardWith } from "../support/relay-boards.js";
import { startRig } from "../support/rig.js";
import { updates } from "./updates.js";
import { visitors } from "./visitors.js";

const GENERIC = IMAGE.catalog.genericIds;

/** No generic profile has an interlock, a latching relay or a touch panel. */
const OWN = {
  interlocks: {
    relays: [{ pin: 4 }, { pin: 26 }, { pin: 27, offPin: 25 }],
    interlock: [[1, 2, 3]],
    inputs: [{ pin: 18 }, { pin: 21 }, { pin: 32 }],
    touch: { rx: 22, tx: 19, powerPin: 5, keys: 2 },
  },
  "shift-registers": {
    ...boardWith("74hc595"),
    interlock: [
      [1, 2],
      [3, 4, 5, 6, 7, 8],
    ],
  },
};

const chipOf = (id) => IMAGE.catalog.resolve(id).meter?.chip;
const chips = new Set(GENERIC.map(chipOf));
const OTHER_METERS = SAMPLE_PROFILES.filter(({ meter }) => !chips.has(meter?.chip) && chips.add(meter.chip));

/** The generic profiles, a product for each other meter chip, and our own. */
export const BOARDS = [...GENERIC, ...OTHER_METERS.map(({ id }) => id), ...Object.keys(OWN)];
export const profileOf = (board) => OWN[board] ?? board;

export function startSoak(board, layout, seed) {
  const rig = startRig({ profile: profileOf(board), layout });
  return { rig, soak: new Soak(rig, seed, (life) => ({ ...updates(life), ...visitors(life) })) };
}
