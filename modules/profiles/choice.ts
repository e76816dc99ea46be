import { Refusal } from "../core/data/errors.js";
import { thawed } from "../core/data/frozen.js";
import { requirePart } from "../core/parts.js";
import type { Services } from "../core/services.js";
import { Signal } from "../core/system/signal.js";
import type { Io } from "../platform/io.js";
import type { Chip } from "../platform/platform.js";
import { CATALOG, profilesFor } from "./catalog.js";
import { flashConflict } from "./pins.js";
import type { Profile } from "./schema.js";
import { saveProfile } from "./store.js";

export function sameData(first: unknown, second: unknown): boolean {
  return JSON.stringify(thawed(first)) === JSON.stringify(thawed(second));
}

/** Refuses a profile that this image cannot run. */
function checkParts(profile: Profile): void {
  if (profile.ble) requirePart("ble");
  if (profile.fan) requirePart("fans");
  if (profile.tuya) requirePart("tuya");
  if (profile.utility) requirePart("utility-meters");
}

/** The profile that the user has chosen. A new one takes a restart. */
export class ProfileChoice {
  chosen: Profile;
  restartDue = false;
  readonly changes: Signal<Profile>;
  readonly #services: Services;
  readonly #io: Io;

  constructor(services: Services, running: Profile, io: Io) {
    this.chosen = running;
    this.changes = new Signal(services.log);
    this.#services = services;
    this.#io = io;
  }

  /** The built-in profiles that suit this chip and its package. */
  offered(chip: Chip): Profile[] {
    const { wired } = this.#io.flashPins();
    return profilesFor(chip).filter((profile) => !flashConflict(profile, wired));
  }

  /** Refuses what `choose` would. */
  check(profile: Profile): void {
    checkParts(profile);
    const conflict = flashConflict(profile, this.#io.flashPins().wired);
    if (conflict && !sameData(profile, this.chosen)) throw new Refusal(conflict);
  }

  choose(profile: Profile): void {
    if (sameData(profile, this.chosen)) return;
    this.check(profile);
    const chosen =
      CATALOG.find((builtIn) => builtIn.id === profile.id && sameData(builtIn, profile)) ?? profile;
    saveProfile(this.#services.records, chosen);
    this.chosen = chosen;
    this.restartDue = true;
    this.changes.emit(chosen);
  }

  /** Not under a phone that is on the access point: it would close the wizard. Returns whether it restarts. */
  restartIfDue(inSetup: boolean): boolean {
    if (!this.restartDue || inSetup) return false;
    this.#services.lifecycle.restart("another profile");
    return true;
  }
}
