import { frozen } from "../../core/data/frozen.js";
import type { Status } from "../../core/system/status.js";

export const RED = 1;
export const GREEN = 2;
const AMBER = RED | GREEN;
const DARK = 0;

const FAST = 250;
const SLOW = 1500;

/** Colours and their milliseconds, repeated. A pattern of one step stays. */
export type Pattern = readonly (readonly [colour: number, ms: number])[];

// prettier-ignore
const COLOURED = frozen({
  starting:       [[RED, 0]],
  pairing:        [[RED, FAST], [DARK, FAST]],
  joining:        [[GREEN, SLOW], [DARK, SLOW]],
  joinFailed:     [[RED, SLOW], [GREEN, SLOW]],
  registering:    [[GREEN, FAST], [DARK, FAST]],
  registerFailed: [[RED, FAST], [GREEN, FAST]],
  online:         [[GREEN, 0]],
  faulty:         [[RED, 0]],
  updating:       [[AMBER, SLOW], [DARK, SLOW]],
});

type State = keyof typeof COLOURED;

/** On one LED these would be steady, like `online`, so they flash one, two and three times instead. */
// prettier-ignore
const ONE_LED: Partial<Record<State, Pattern>> = frozen({
  joinFailed:     [[RED, FAST], [DARK, SLOW]],
  registerFailed: [[RED, FAST], [DARK, FAST], [RED, FAST], [DARK, SLOW]],
  faulty:         [[RED, FAST], [DARK, FAST], [RED, FAST], [DARK, FAST], [RED, FAST], [DARK, SLOW]],
});

export const OFF: Pattern = frozen([[DARK, 0]]);

/** Setup comes before a fault, since it is what the user is waiting for. */
function stateOf({ updating, faults, wifi, broker }: Status["now"]): State {
  if (updating) return "updating";
  if (wifi === "pairing") return wifi;
  if (faults.length > 0) return "faulty";
  if (wifi !== "up") return wifi === "failed" ? "joinFailed" : wifi;
  if (broker === "connecting") return "registering";
  return broker === "failed" ? "registerFailed" : "online";
}

export function patternFor(conditions: Status["now"], oneLed: boolean): Pattern {
  const state = stateOf(conditions);
  return (oneLed ? ONE_LED[state] : undefined) ?? COLOURED[state];
}
