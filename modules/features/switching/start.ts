import { frozen } from "../../core/data/frozen.js";
import { relaysHeldOpen } from "../../core/messages/alarms.js";
import { attempt } from "../../core/system/attempt.js";
import type { BaseDevice, Starting, SwitchGuard } from "../../firmware/device.js";
import type { Wiring } from "../../firmware/wiring.js";
import type { Interlocks } from "./interlocks.js";
import { stopMotors } from "./motors.js";
import { forgetRelays, RelayMemory } from "./relay-memory.js";
import { Switch } from "./switch.js";

/** Only the protection can tell whether the cause has gone. */
const TRIPPED = frozen<SwitchGuard>({ checkClose: () => "kept off by a trip", onCommand: () => {} });
const LOCKED = frozen<SwitchGuard>({ ...TRIPPED, checkClose: () => "is interlocked" });

/** With no class for the interlocks, their relays can stay closed and can open, but cannot close. */
export function startSwitching(
  device: Starting<BaseDevice>,
  wiring: Readonly<Wiring>,
  Locks?: typeof Interlocks,
): void {
  const { expanders, lifecycle, platform, records, resting } = device;
  const { relays, regulated, guarded, motors, interlock } = wiring;
  const { io } = platform;
  if (resting) attempt(device, "relay", () => stopMotors(device, io, motors));
  if (relays.length === 0) {
    // After a profile that was refused, the new board's relay must not close because the old one's was.
    device.onRewire = () => forgetRelays(device);
    return;
  }
  const memory = new RelayMemory(device, relays.length);
  const interlocks =
    interlock && Locks && new Locks(device, memory, relays.length, interlock, wiring.interlockMs);
  const heldOpen = guarded ? relaysHeldOpen(records) : 0;
  const switches: Switch[] = [];
  try {
    for (let index = 0; index < relays.length; index++) {
      if (relays[index]!.expander && !expanders) continue;
      const owned = regulated && index === 0;
      const tripped = (heldOpen & (1 << index)) !== 0;
      const grouped = !!interlock?.some((group) => group.includes(index + 1));
      const locked = grouped && !interlocks;
      // A recovery image that met a power cut may not have known of the others.
      const known =
        index < (wiring.plainRelays ?? relays.length) ||
        (lifecycle.cutWasHandled && !grouped && !relays[index]!.expander);
      const relay = new Switch(device, {
        wiring: relays[index]!,
        index,
        outlets: relays.length,
        memory,
        interlocks: grouped ? interlocks : undefined,
        warm: known ? lifecycle.warm : !lifecycle.powerWasCut,
        tripped: tripped || (owned && resting) || (locked && !memory.wasClosed(index)),
        owned,
      });
      if (locked) relay.guard = LOCKED;
      if (tripped && resting) relay.guard = TRIPPED;
      switches.push(relay);
    }
    share(device, switches);
  } catch (error) {
    // Nothing would guard the others, and no command could open them.
    switches.forEach((each) => each.release());
    throw error;
  }
}

/** Apart from `startSwitching`, whose variables these closures would keep in the heap. */
function share(device: Starting<BaseDevice>, switches: readonly Switch[]): void {
  device.switches = switches;
  device.onRewire = () => switches.forEach((each) => each.release());
  device.settings.changes.subscribe((section) => switches.forEach((each) => each.onSettings(section)));
}
