import { Refusal } from "../core/data/errors.js";
import type { Services } from "../core/services.js";
import type { Platform } from "../platform/platform.js";
import { flashConflict } from "../profiles/pins.js";
import type { Profile } from "../profiles/schema.js";
import { loadProfile } from "../profiles/store.js";

/**
 * Throws if the stored profile cannot run here. One that takes the flash's hold or write-protect pin may work, and
 * is trusted until the second step of safe mode, where it could be the cause.
 */
export function profileToRun({ lifecycle, records }: Services, { io, system }: Platform): Profile {
  const profile = loadProfile(records, system.chip);
  const { inUse, wired } = io.flashPins();
  const { relays, buttons, indicator, fan } = profile;
  const conflict = lifecycle.minimal
    ? flashConflict({ relays, buttons, indicator, fan }, wired)
    : flashConflict(profile, inUse);
  if (conflict) throw new Refusal(conflict);
  return profile;
}
