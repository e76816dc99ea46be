/** The last minutes of the power of all outlets, collected whichever page is open. */
import { Store } from "../store.js";
import { totalPower } from "./channels.js";
import { online, state } from "./connection.js";

export const TRACE_MS = 300_000;
const SAMPLE_MS = 1000;

export interface Sample {
  readonly at: number;
  /** `null` is a gap. */
  readonly watts: number | null;
}

export const powerTrace = new Store<readonly Sample[]>([]);

/** By the clock, since the device sends nothing while the value stands still. */
export function startPowerTrace(): void {
  setInterval(() => {
    if (!("power" in state.value)) return;
    const at = Date.now();
    const watts = online.value ? totalPower(state.value) : null;
    powerTrace.set([...powerTrace.value.filter((sample) => sample.at > at - TRACE_MS), { at, watts }]);
  }, SAMPLE_MS);
}
