import type { Field } from "../core/data/schema.js";
import type { Route } from "../core/http/router.js";
import type { SectionName, SectionTable } from "../core/settings/sections.js";
import type { StoredRecord } from "../core/storage/records.js";
import type { Announcer } from "../network/mdns.js";
import type { Chip } from "../platform/platform.js";
import type { Profile, ProfilePiece } from "../profiles/profile.js";
import type { BaseDevice, Device, Starting } from "./device.js";
import type { Wiring } from "./wiring.js";

/** What a feature or a link declares, in the `part.ts` of its folder. `D` is what it needs of the device. */
export interface Part<D extends BaseDevice = Device> extends ProfilePiece, Announcer {
  /** Its folder's name, and what `wattlet build --without` and `--with` call it. */
  readonly name: string;
  readonly kind: "feature" | "link";
  /** A build can leave it out. This says whether it is in by default. */
  readonly optional?: "in" | "out";
  /** The last step of safe mode in which it runs. By default it runs in neither. */
  readonly safeMode?: 1 | 2;
  /** What the log and the faults call it when it cannot start, if not its name. */
  readonly fault?: string;

  readonly settings?: SectionTable;
  /** Those of its sections that mean nothing on the chosen board. */
  readonly unusedSettings?: (device: Device) => readonly SectionName[];
  readonly records?: readonly StoredRecord[];
  readonly routes?: readonly Route<D>[];
  /** The key of a backup file under which `backup` keeps its list. */
  readonly backupKey?: string;
  readonly backup?: PartBackup;
  readonly wire?: (profile: Profile, wiring: Wiring) => void;

  /** Opens its hardware and declares its entities, before any radio is on. */
  readonly start?: (device: Starting<D>, wiring: Readonly<Wiring>) => void;
  /** Runs once every part has started, and so has the network. */
  readonly connect?: (device: D) => void;
  /** Hears of each section that changes. Unlike a listener, it takes no heap. */
  readonly onSettings?: (device: Device, section: SectionName) => void;
  /** Takes what is published to `<base>/<name>/set`, for data that is too large to be an entity's. */
  readonly inbox?: {
    readonly name: string;
    readonly take: (device: Device, payload: Uint8Array, retained: boolean) => void;
  };
}

/**
 * What a part keeps in a backup beside its settings: a list, each item within the limits of a request's body.
 * `given` is an iterable of the file's items. It parses each as it is reached, since the heap has no room for all, and
 * can be walked again. A file with no items calls neither `check` nor `restore`.
 */
export interface PartBackup {
  save(device: Device): Iterable<unknown>;
  /** Throws an `InputError` if they could not be restored beside `profile`, the backup's. Changes nothing. */
  check(device: Device, given: unknown, profile: Profile): void;
  /** Replaces what is stored and in force. After a power cut it is called again with the same items. */
  restore(device: Device, given: unknown): void;
}

/** What the build needs for a part. It is the export `build` of its `part.ts`, so that it stays out of the image. */
export interface BuildNeeds {
  /** Optional parts that it cannot work without. A build that lacks one is refused. */
  readonly parts?: readonly string[];
  /** Folders of modules/platform/esp32, which an image has only if one of its parts names them. */
  readonly platform?: readonly string[];
  /** Its files, from modules/, that serve only the part named. In an image without that, all they export is undefined. */
  readonly onlyWith?: Readonly<Record<string, readonly string[]>>;
  /** Lines for sdkconfig, which overrule sdkconfig.defaults. What ESP-IDF has on by default is turned off there. */
  readonly options?: readonly string[];
  readonly chipOptions?: Readonly<Partial<Record<Chip, readonly string[]>>>;
  /** It runs the owner's extensions, so `--extension` is refused without it. */
  readonly runsExtensions?: true;
  /** Formats of its own that docs/schemas describes, by file name. */
  readonly schemas?: Readonly<Record<string, PublishedFormat>>;
}

export interface PublishedFormat {
  readonly title: string;
  readonly format: Field;
  /** Keys that the format requires, and that the device makes up if they are left out. */
  readonly filledIn?: readonly string[];
}
