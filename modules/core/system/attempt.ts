import type { BaseServices } from "../services.js";

/** A part that cannot start is a fault, and the rest still runs. */
export function attempt<T>(
  { entities, log, status }: BaseServices,
  part: string,
  start: () => T,
): T | undefined {
  try {
    // Inside a part, it is a piece whose entities stand or fall with it alone.
    return entities.owner ? entities.declare(part, start) : start();
  } catch (error) {
    log.error(part, error);
    status.setFault(part, true);
    return undefined;
  }
}
