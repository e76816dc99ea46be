import { frozen } from "../../../core/data/frozen.js";
import type { Response } from "../../../core/http/response.js";
import type { Route } from "../../../core/http/router.js";
import type { Log } from "../../../core/system/log.js";
import type { BaseDevice } from "../../../firmware/device.js";

/** Lines that are pushed out while a slow client reads are passed over. */
function* logLines(log: Log, end: number): Generator<string, void> {
  for (let line = 0; (line = Math.max(line, log.first)) < end; line++) yield `${log.line(line)}\n`;
}

function getLog({ log }: BaseDevice): Response {
  return { status: 200, type: "text/plain; charset=utf-8", body: logLines(log, log.end) };
}

export const LOG_ROUTES: readonly Route<BaseDevice>[] = frozen([
  { method: "GET", path: "/log", start: getLog },
]);
