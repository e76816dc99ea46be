/** The board while nothing meters or regulates: a plain relay stays as it was, and all else is off. */
import type { Services } from "../core/services.js";
import { WIRING, type Wiring } from "../firmware/wiring-format.js";
import { startButtons } from "../features/buttons/buttons.js";
import { startIndicator } from "../features/indicator/indicator.js";
import { stopMotors } from "../features/switching/motors.js";
import { startSwitching, type SwitchGuard } from "../features/switching/switch.js";
import { attempt } from "../firmware/attempt.js";
import type { BaseIo } from "../platform/io.js";

/** Only main can tell whether the cause has gone. */
const TRIPPED: SwitchGuard = Object.freeze<SwitchGuard>({
  checkClose: () => "held open by a trip",
  onCommand: () => {},
});

function holdRelays(services: Services, io: BaseIo, { relays, regulated, guarded }: Wiring): void {
  const tripped = guarded ? services.alarms.heldOpen : 0;
  const switches = startSwitching(services, io, relays, tripped | (regulated ? 1 : 0), regulated);
  for (const each of switches) if (tripped & (1 << each.index)) each.guard = TRIPPED;
}

/** Returns whether it has a button. */
export function holdBoard(services: Services, io: BaseIo): boolean {
  // After so many crashes, a pin may be their cause.
  const wiring = services.lifecycle.minimal
    ? undefined
    : (services.records.read(WIRING) as Wiring | undefined);
  if (wiring) {
    attempt(services, "relay", () => holdRelays(services, io, wiring));
    attempt(services, "relay", () => stopMotors(services, io, wiring.motors));
  }
  io.releaseStalePins();
  if (!wiring) return false;
  const { indicator, buttons } = wiring;
  if (indicator) attempt(services, "indicator", () => startIndicator(services, io.Digital, indicator));
  attempt(services, "button", () => startButtons(services, io.Digital, buttons));
  return buttons.length > 0 && !services.status.now.faults.includes("button");
}
