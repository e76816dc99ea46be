/** Which profile runs, and what follows when another is chosen. */
import { Refusal } from "../core/data/errors.js";
import { sameData, thawed } from "../core/data/frozen.js";
import { ITEM_BYTES, needRoom } from "../core/data/room.js";
import type { Services } from "../core/services.js";
import { attempt } from "../core/system/attempt.js";
import { layoutOf } from "../core/update/updater.js";
import type { Platform } from "../platform/platform.js";
import { flashConflict } from "../profiles/pins.js";
import type { Profile } from "../profiles/profile.js";
import { loadProfile } from "../profiles/store.js";
import type { Device } from "./device.js";
import type { Image } from "./image.js";
import { toStore, WIRING } from "./wiring.js";

/**
 * Throws if the stored profile cannot run here. One that takes the flash's hold or write-protect pin may work, and
 * is trusted until the second step of safe mode, where it could be the cause.
 */
export function profileToRun(
  { lifecycle, records }: Services,
  { io, system }: Platform,
  image: Image,
): Profile {
  const profile = loadProfile(records, image.catalog, system.chip);
  const { inUse, wired } = io.flashPins();
  const conflict = lifecycle.minimal
    ? flashConflict(image.wiringOf(profile), wired)
    : flashConflict(profile, inUse);
  if (conflict) throw new Refusal(conflict);
  return profile;
}

function tellRecovery({ image, platform, profiles, records }: Device): void {
  if (layoutOf(platform.update) !== "recovery") return;
  const wiring = thawed(toStore(image.wiringOf(profiles.chosen), image.resetPlan));
  if (!sameData(wiring, records.read(WIRING) ?? null)) records.write(WIRING, wiring);
}

function restartIfDue(this: Device): void {
  this.profiles.restartIfDue(this.portal.inSetup);
}

export function followProfile(device: Device): void {
  const { image, profiles } = device;
  const running = profiles.chosen;
  profiles.changes.subscribe((chosen) => {
    const [before, after] = [running, chosen].map((profile) => {
      const { relays, regulated, expanders, interlock } = image.wiringOf(profile);
      return [relays, regulated, expanders, interlock];
    });
    if (!sameData(before, after)) device.onRewire?.();
    // If there is no room now, the next boot does it.
    if (layoutOf(device.platform.update) === "recovery")
      needRoom("wiring", chosen.relays.length * 4 * ITEM_BYTES);
    tellRecovery(device);
  });
  device.status.changes.subscribe(restartIfDue, device);
  attempt(device, "wiring", () => tellRecovery(device));
}
