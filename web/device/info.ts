import { Store, useStore } from "../store.js";
import { get } from "./http.js";
import type { Info } from "./types.js";

/** Short, so that a request which was lost does not hold up the next. */
const TIMEOUT_MS = 4000;
const POLL_MS = 600;

export const info = new Store<Info | undefined>(undefined);

/** For pages, which are shown only once the device has answered. */
export function useInfo(): Info {
  return useStore(info)!;
}

export async function refreshInfo(): Promise<Info> {
  const fresh = await get<Info>("/info", TIMEOUT_MS);
  if (!fresh.recovery) info.set(fresh);
  return fresh;
}

/** Polls until `isDone`, through lost requests. Gives nothing when the time is up or `signal` aborts. */
export async function waitForInfo(
  isDone: (info: Info) => boolean,
  limitMs: number,
  signal: AbortSignal,
): Promise<Info | undefined> {
  const deadline = Date.now() + limitMs;
  while (!signal.aborted) {
    const fresh = await refreshInfo().catch(() => undefined);
    if (signal.aborted) break;
    if (fresh && isDone(fresh)) return fresh;
    if (Date.now() > deadline) break;
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
  return undefined;
}
