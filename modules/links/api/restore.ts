import { Refusal } from "../../core/data/errors.js";
import { frozen, sameData } from "../../core/data/frozen.js";
import { isObject, type JsonObject } from "../../core/data/json.js";
import { readNumber } from "../../core/data/loose.js";
import { needRoom } from "../../core/data/room.js";
import { expectObject } from "../../core/data/schema.js";
import { quote, shorten } from "../../core/data/text.js";
import type { Request } from "../../core/http/request.js";
import { json, type Response, type Upload } from "../../core/http/response.js";
import type { SectionName } from "../../core/settings/sections.js";
import { IMAGE_MAGIC } from "../../core/update/image-head.js";
import { heldKey } from "../../core/update/key.js";
import type { Device } from "../../firmware/device.js";
import type { Profile } from "../../profiles/profile.js";
import { BackupReader, type BackupSink } from "./backup-reader.js";
import { BACKUP_FORMAT, BACKUP_VERSION, flagOf } from "./backup.js";
import { clearStaging, commit, stagedItems, Staging, type Lists } from "./staging.js";

/** The largest backup, indented and saved as UTF-16. */
const MAX_FILE_BYTES = 256 * 1024;
/** The objects that checking and applying the settings and one rule hold at once. */
const WORKING_BYTES = 4096;
const MAX_LEFT_OUT = 8;
const MEMBERS: readonly string[] = frozen(["format", "version", "device", "profile", "settings"]);

/** Settings that two devices cannot share. */
function addressesOf({ settings: { sections } }: Device): string[] {
  return Object.keys(sections)
    .sort()
    .flatMap((name) => (sections[name]!.addresses ?? []).map((key) => `${name}.${key}`));
}

/** These fit one device's meter and no other. */
function trimsOf({ settings: { sections } }: Device): string[] {
  return Object.keys(sections)
    .filter((name) => name.startsWith("calibration"))
    .flatMap((name) => Object.keys(sections[name]!.fields).map((key) => `${name}.${key}`));
}

/** Puts this device's own values in place of the backup's. Returns the paths whose values were not taken. */
function keepOwn(device: Device, settings: JsonObject, paths: readonly string[]): string[] {
  return paths.filter((path) => {
    const [name, key] = path.split(".") as [string, string];
    const values = settings[name] ?? {};
    if (!isObject(values)) return false;
    const [given, kept] = [values[key], device.settings.backup(name, false)?.[key]];
    if (kept === undefined) delete values[key];
    else settings[name] = { ...values, [key]: kept };
    return Boolean(given) && given !== kept;
  });
}

/** One `POST /restore`. Nothing changes until all of the file has arrived and is checked. */
export class Restore implements Upload, BackupSink {
  readonly long = true;
  readonly #device: Device;
  readonly #preview: boolean;
  /** The backup's device is gone, and this one takes over its addresses. */
  readonly #replace: boolean;
  readonly #reader = new BackupReader(this);
  readonly #staging: Staging;
  readonly #members: JsonObject = {};
  readonly #lists: Lists = {};
  readonly #leftOut: string[] = [];
  #begun = false;

  constructor(device: Device, request: Request) {
    this.#device = device;
    this.#preview = flagOf(request, "preview");
    this.#replace = flagOf(request, "replace");
    this.#staging = new Staging(device.records);
    if (request.bodyLength > MAX_FILE_BYTES)
      throw new Refusal("backup: too large to be one; firmware is installed as an update", 413);
  }

  write(bytes: Uint8Array): void {
    if (!this.#begun && bytes[0] === IMAGE_MAGIC)
      throw new Refusal("backup: this is firmware, which is installed as an update");
    this.#begun = true;
    this.#reader.write(bytes);
  }

  onMember(key: string, value: unknown): void {
    if (MEMBERS.includes(key)) this.#members[key] = value;
    else if (value !== null && this.isList(key)) throw new Refusal(`backup.${key}: must be a list`);
  }

  onItem(key: string, item: unknown): void {
    const name = shorten(key, 20);
    if (this.isList(key)) (this.#lists[key] ??= []).push(this.#staging.add(item));
    else if (MEMBERS.includes(key)) throw new Refusal(`backup.${key}: must not be a list`);
    else if (!this.#leftOut.includes(name) && this.#leftOut.length < MAX_LEFT_OUT) this.#leftOut.push(name);
  }

  end(): Response {
    const device = this.#device;
    this.#reader.end();
    // The settings are saved as text and as bytes. Asked now, while a refusal still leaves all as it was.
    needRoom("backup", WORKING_BYTES, 2 * this.#reader.settingsBytes);
    const profile = this.checkedProfile();
    const settings = expectObject(this.#members.settings, "backup.settings");
    const warnings = this.leaveOut(settings);
    const sections = device.settings.restore(settings, true);
    for (const { backup, backupKey = "" } of device.image.parts) {
      const numbers = this.#lists[backupKey];
      if (numbers) backup!.check(device, stagedItems(device.records, numbers), profile);
    }
    const over = this.#preview || commit(device, this.#staging, profile, settings, this.#lists);
    if (over) clearStaging(device);
    return json({
      restarting: !over || (!this.#preview && device.profiles.restartIfDue(device.portal.inSetup)),
      leftOut: this.#leftOut.length > 0 ? this.#leftOut : undefined,
      warnings,
      ...(this.#preview && this.describe(profile, sections)),
    });
  }

  abort(): void {
    clearStaging(this.#device);
  }

  private isList(key: string): boolean {
    return this.#device.image.parts.some(({ backupKey }) => backupKey === key);
  }

  private checkedProfile(): Profile {
    const { platform, profiles } = this.#device;
    const { format, version, profile: given } = this.#members;
    if (format !== BACKUP_FORMAT) throw new Refusal("backup: not a Wattlet backup");
    if (readNumber(version) !== BACKUP_VERSION)
      throw new Refusal(`backup.version: ${quote(version)} is not one that this release reads`);
    // The profile that runs may be one that a new choice would be refused for.
    if (!given || sameData(given, profiles.chosen)) return profiles.chosen;
    const profile = profiles.catalog.resolve(given, platform.system.chip);
    profiles.check(profile);
    return profile;
  }

  /** Takes out of `settings` what is another device's. Returns warnings, if that cannot be told. */
  private leaveOut(settings: JsonObject): string[] | undefined {
    const device = this.#device;
    const { device: source } = this.#members;
    const { wifi } = settings;
    if (isObject(wifi) && wifi.password === undefined && wifi.ssid)
      if (wifi.ssid !== device.settings.get("wifi").ssid) this.#leftOut.push("wifi");
    if (heldKey(device.settings)) this.#leftOut.push(...keepOwn(device, settings, ["update.key"]));
    if (source === device.identity.id) return undefined;
    if (source) {
      this.#leftOut.push(
        ...keepOwn(device, settings, [...(this.#replace ? [] : addressesOf(device)), ...trimsOf(device)]),
      );
      return undefined;
    }
    const taken = keepOwn(device, JSON.parse(JSON.stringify(settings)) as JsonObject, addressesOf(device));
    if (taken.length === 0) return undefined;
    return [`The backup does not say which device it is of. If another, change ${taken.join(", ")}`];
  }

  private describe(profile: Profile, sections: readonly SectionName[]): object {
    const { id, name, vendor } = profile;
    const { device } = this.#members;
    return {
      device: typeof device === "string" ? shorten(device, 40) : null,
      board: sameData(profile, this.#device.profiles.chosen) ? null : { id, name, vendor },
      sections,
      lists: Object.fromEntries(Object.entries(this.#lists).map(([key, items]) => [key, items!.length])),
    };
  }
}
