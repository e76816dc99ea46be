import type { BaseServices } from "../services.js";

/** A part that cannot start is a fault, and the rest still runs. */
export function attempt<T>(services: BaseServices, part: string, start: () => T): T | undefined {
  const { entities } = services;
  try {
    // Inside a part, it is a piece whose entities stand or fall with it alone.
    return entities.owner ? entities.declare(part, start) : start();
  } catch (error) {
    reportFailure(services, part, error);
    return undefined;
  }
}

export function reportFailure({ log, status }: BaseServices, part: string, error: unknown): void {
  log.error(part, error);
  status.setFault(part, true);
}
