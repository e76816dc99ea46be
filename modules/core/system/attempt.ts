import type { BaseServices } from "../services.js";

/** A part that cannot start is a fault, and the rest still runs. */
export function attempt<T>({ log, status }: BaseServices, part: string, start: () => T): T | undefined {
  try {
    return start();
  } catch (error) {
    log.error(part, error);
    status.setFault(part, true);
    return undefined;
  }
}
