import { attempt } from "../core/system/attempt.js";
import type { BaseDevice, Starting } from "./device.js";
import type { Part } from "./part.js";
import type { Wiring } from "./wiring.js";

/** Runs each part's `start`, and returns the parts that came through it. */
export function startParts<D extends BaseDevice>(
  device: Starting<D> & Starting<BaseDevice>,
  parts: readonly Part<D>[],
  wiring: Readonly<Wiring>,
): Part<D>[] {
  const started = parts.filter(
    ({ name, fault = name, safeMode = 0, start }) =>
      device.lifecycle.safeModeStep <= safeMode &&
      attempt(device, fault, () => {
        start?.(device, wiring);
        return true;
      }),
  );
  // A relay that nothing has taken over would stay closed, unguarded, until a power cut.
  device.platform.io.releaseStalePins();
  return started;
}

export function connectParts<D extends BaseDevice>(device: D, parts: readonly Part<D>[]): void {
  for (const { name, fault = name, connect } of parts) attempt(device, fault, () => connect?.(device));
}
