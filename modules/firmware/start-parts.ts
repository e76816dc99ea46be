import type { BaseServices } from "../core/services.js";
import { reportFailure } from "../core/system/attempt.js";
import type { BaseDevice, Starting } from "./device.js";
import type { Part } from "./part.js";
import type { Wiring } from "./wiring.js";

/** Runs each part's `start`, and returns the parts that came through it. */
export function startParts<D extends BaseDevice>(
  device: Starting<D> & Starting<BaseDevice>,
  parts: readonly Part<D>[],
  wiring: Readonly<Wiring>,
): Part<D>[] {
  const { entities, lifecycle, status } = device;
  // Any part may then lack entities, also one that starts.
  if (lifecycle.safeMode || status.now.faults.includes("profile")) entities.markIncomplete();
  const started: Part<D>[] = [];
  for (const part of parts) {
    if (lifecycle.safeModeStep > (part.safeMode ?? 0)) continue;
    if (runStep(device, part, () => void part.start?.(device, wiring))) started.push(part);
  }
  // A relay that nothing has taken over would stay closed, unguarded, until a power cut.
  device.platform.io.releaseStalePins();
  return started;
}

export function connectParts<D extends BaseDevice>(device: D, parts: readonly Part<D>[]): void {
  for (const part of parts) runStep(device, part, () => void part.connect?.(device));
}

/** As `attempt`, in fewer calls: a part's start is the deepest use of the XS stack. */
function runStep(
  services: BaseServices,
  { name, fault = name }: Pick<Part, "name" | "fault">,
  step: () => void,
): boolean {
  try {
    services.entities.declare(name, step);
    return true;
  } catch (error) {
    reportFailure(services, fault, error);
    return false;
  }
}
