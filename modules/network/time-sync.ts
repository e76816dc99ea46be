import type { Services } from "../core/services.js";
import { EPOCH_RANGE } from "../core/time/calendar.js";
import type { TimerId } from "../core/time/clock.js";
import type { Closable } from "../platform/io.js";
import type { Lan } from "../platform/network.js";

const RETRY_MS = 60_000;
/** A 20 ppm crystal drifts half a second in this time. */
const REFRESH_MS = 6 * 3_600_000;
/** Servers drop a client that asks sooner again. */
const CONFIRM_MS = 2000;
/** Two dates that are this close bear each other out. */
const AGREEMENT_MS = 10_000;

/** Sets the calendar from an NTP server whenever there is Wi-Fi. It takes two answers to move a known date. */
export function keepTime({ calendar, clock, settings, status }: Services, lan: Lan): void {
  let query: Closable | undefined;
  let timer: TimerId | undefined;
  /** When the device started, by an answer that nothing has borne out. */
  let doubted: number | undefined;
  /** The next answer is only to confirm the one that gave the date. */
  let confirming = false;

  function askIn(ms: number): void {
    clock.cancel(timer);
    timer = clock.after(ms, ask);
  }

  function onAnswer(epochMs = 0): void {
    const boot = epochMs - clock.now();
    const agrees = (other = NaN): boolean => Math.abs(boot - other) < AGREEMENT_MS;
    const overtaken = confirming && calendar.sure;
    query = undefined;
    confirming = false;
    // A user has set the date since.
    if (overtaken && epochMs > 0) return askIn(REFRESH_MS);
    // With no second answer, the first is all that there is to go by.
    if (epochMs < EPOCH_RANGE.min || epochMs > EPOCH_RANGE.max) return calendar.confirm();
    if (agrees(calendar.bootEpochMs) || agrees(doubted)) {
      if (calendar.sure || agrees(doubted)) calendar.set(epochMs);
      doubted = undefined;
      askIn(REFRESH_MS);
      return calendar.confirm();
    }
    if (doubted === undefined) askIn(CONFIRM_MS);
    confirming = calendar.bootEpochMs === undefined;
    if (confirming) calendar.set(epochMs, false);
    else doubted = boot;
  }

  function ask(): void {
    const { server } = settings.get("time");
    clock.cancel(timer);
    query?.close();
    query = undefined;
    if (status.now.wifi !== "up" || server === "") return onAnswer();
    askIn(RETRY_MS);
    query = lan.askTime(server, onAnswer);
  }

  const update = (changed: string): unknown => (changed === "wifi" || changed === "time") && ask();
  status.changes.subscribe(update);
  settings.changes.subscribe(update);
}
