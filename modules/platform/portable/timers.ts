import Time from "time";
import Timer from "timer";
import type { Timers } from "../platform.js";

export const sdkTimers: Timers = Object.freeze<Timers>({
  ticks: () => Time.ticks | 0,
  set: (callback, delay, repeat) => Timer.set(callback, delay, repeat),
  clear: (timer) => Timer.clear(timer),
});
