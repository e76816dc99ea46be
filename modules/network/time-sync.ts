import type { Services } from "../core/services.js";
import { EPOCH_RANGE } from "../core/time/calendar.js";
import type { TimerId } from "../core/time/clock.js";
import type { Closable } from "../platform/io.js";
import type { Lan } from "../platform/network.js";

const RETRY_MS = 60_000;
/** A 20 ppm crystal drifts half a second in this time. */
const REFRESH_MS = 6 * 3_600_000;

/** Sets the calendar from an NTP server whenever there is Wi-Fi. */
export function keepTime({ calendar, clock, settings, status }: Services, lan: Lan): void {
  let query: Closable | undefined;
  let timer: TimerId | undefined;

  function ask(): void {
    const { server } = settings.get("time");
    clock.cancel(timer);
    query?.close();
    query = undefined;
    if (status.now.wifi !== "up" || server === "") return;
    timer = clock.after(RETRY_MS, ask);
    query = lan.askTime(server, (epochMs = 0) => {
      query = undefined;
      if (epochMs < EPOCH_RANGE.min || epochMs > EPOCH_RANGE.max) return;
      clock.cancel(timer);
      timer = clock.after(REFRESH_MS, ask);
      calendar.set(epochMs);
    });
  }

  const update = (changed: string): unknown => (changed === "wifi" || changed === "time") && ask();
  status.changes.subscribe(update);
  settings.changes.subscribe(update);
}
