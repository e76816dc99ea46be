/** Keeps a restore's pieces in flash until all are checked, and finishes a restore that a power cut interrupted. */
import { Refusal } from "../../core/data/errors.js";
import { frozen, thawed } from "../../core/data/frozen.js";
import type { JsonObject } from "../../core/data/json.js";
import { utf8Length } from "../../core/data/text.js";
import { nth, STORE_IS_FULL, type Records } from "../../core/storage/records.js";
import { attempt } from "../../core/system/attempt.js";
import type { Device } from "../../firmware/device.js";
import type { Profile } from "../../profiles/profile.js";

/** Once this is written the restore happens, now or at the next boot. */
export const PLAN_RECORD = frozen({ key: "restore", version: 1 });
export const STAGED_RECORD = frozen({ key: "staged", version: 1, count: 40, bulky: true });
/** Under half of the smallest store. */
const MAX_STAGED_BYTES = 36 * 1024;
/** For what applying adds to the pieces, such as the secrets and a rule's defaults. */
const MARGIN_BYTES = 4096;

/** By a part's `backupKey`: the numbers of the staged records that hold its items. */
export type Lists = Record<string, number[] | undefined>;

interface Plan {
  readonly lists: Lists;
  readonly profile: number;
  readonly settings: number;
}

export class Staging {
  readonly #records: Records;
  #count = 0;
  #bytes = 0;

  constructor(records: Records) {
    if (records.read(PLAN_RECORD))
      throw new Refusal("backup: the last restore is not finished; try again", 503);
    this.#records = records;
  }

  /** Returns the record's number. */
  add(value: unknown): number {
    this.#bytes += utf8Length(JSON.stringify(value));
    if (this.#count === STAGED_RECORD.count || this.#bytes > MAX_STAGED_BYTES)
      throw new Refusal("backup: holds more than the device has room for", 413);
    this.#records.write(nth(STAGED_RECORD, this.#count), value);
    return this.#count++;
  }
}

export function stagedItems(records: Records, numbers: readonly number[]): Iterable<unknown> {
  return {
    *[Symbol.iterator](): Generator<unknown, void> {
      for (const number of numbers) yield records.read(nth(STAGED_RECORD, number));
    },
  };
}

/** The last goes first, so that whatever a power cut leaves starts at 0. */
export function clearStaging({ records }: Device): void {
  let count = 0;
  while (records.read(nth(STAGED_RECORD, count)) !== undefined) count++;
  if (count > 0) records.delete(PLAN_RECORD);
  while (count > 0) records.delete(nth(STAGED_RECORD, --count));
}

/** Applying writes each piece once more, and for a moment beside the record that it replaces. */
function checkRoom({ image, records }: Device, { lists, profile, settings }: Plan): void {
  let growth = 0;
  let doubled = 0;
  const count = (number: number, key: string): void => {
    const size = records.sizeOf(nth(STAGED_RECORD, number));
    const replaced = Math.min(size, records.sizeOf({ key }));
    growth += size - replaced;
    doubled = Math.max(doubled, replaced);
  };
  count(profile, "profile");
  count(settings, "settings");
  for (const { backupKey = "", records: [first] = [] } of image.parts)
    lists[backupKey]?.forEach((number, index) => count(number, first ? first.key + index : ""));
  if (growth + doubled + MARGIN_BYTES > records.freeBytes())
    throw new Refusal(`backup: ${STORE_IS_FULL}`, 507);
}

function apply(device: Device, profile: Profile, settings: JsonObject, lists: Lists): void {
  device.records.reserveIsOpen = true;
  try {
    device.settings.restore(settings);
    device.profiles.choose(profile);
    for (const { backup, backupKey = "" } of device.image.parts) {
      const numbers = lists[backupKey];
      if (numbers) backup!.restore(device, stagedItems(device.records, numbers));
    }
  } finally {
    device.records.reserveIsOpen = false;
  }
}

/** All of it has been checked. Returns false if a write failed, and the next boot must finish it. */
export function commit(
  device: Device,
  staging: Staging,
  profile: Profile,
  settings: JsonObject,
  lists: Lists,
): boolean {
  const plan: Plan = {
    lists,
    profile: staging.add(device.profiles.catalog.isBuiltIn(profile) ? profile.id : thawed(profile)),
    settings: staging.add(settings),
  };
  checkRoom(device, plan);
  device.records.write(PLAN_RECORD, plan);
  const done = attempt(device, "restore", () => {
    apply(device, profile, settings, lists);
    return true;
  });
  if (!done) device.lifecycle.restart("finishing a restore");
  return done === true;
}

/** Not in safe mode, of which it could be the cause. */
export function resumeRestore(device: Device): void {
  const { lifecycle, platform, portal, profiles, records } = device;
  const plan = records.read(PLAN_RECORD) as Plan | undefined;
  if (plan && !lifecycle.safeMode)
    attempt(device, "restore", () => {
      const [profile, settings] = stagedItems(records, [plan.profile, plan.settings]);
      apply(
        device,
        profiles.catalog.resolve(profile, platform.system.chip),
        settings as JsonObject,
        plan.lists,
      );
      profiles.restartIfDue(portal.inSetup);
    });
  clearStaging(device);
}
