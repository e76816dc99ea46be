import type { Services } from "../services.js";

/** Forgets the settings and the rules. The profile, the calibration and the energy totals stay. */
export function factoryReset({ rules, settings, status, lifecycle }: Services): void {
  settings.reset();
  rules.clear();
  status.milestones.emit("reset");
  lifecycle.restart("factory reset");
}
