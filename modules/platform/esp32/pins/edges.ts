import type { TimerId, Timers } from "../../platform.js";

/** Well within a button's debounce time. */
const POLL_MS = 10;
/** ECMA-419's `Digital.Rising` and `Digital.Falling`. */
const RISING = 1;
const FALLING = 2;

/**
 * All pins share one interrupt, which must run while flash is erased so that no meter pulse is lost. The SDK's
 * handler calls into flash, so its inputs are polled.
 */
export function pollEdges(
  timers: Timers,
  input: { read(): number },
  edges: number,
  onEdge: () => void,
): TimerId {
  let level = input.read();
  const poll = (): void => {
    if (input.read() === level) return;
    level ^= 1;
    if (edges & (level ? RISING : FALLING)) onEdge();
  };
  return timers.set(poll, POLL_MS, POLL_MS);
}
