import { messageOf, missingPart, Refusal } from "../data/errors.js";
import { isObject, type JsonObject } from "../data/json.js";
import { needRoom } from "../data/room.js";
import { expectObject, fieldAt, parse, type Field } from "../data/schema.js";
import { encodeText } from "../data/text.js";
import type { Records } from "../storage/records.js";
import type { Log } from "../system/log.js";
import { Signal } from "../system/signal.js";
import type { Login } from "./password.js";
import type { Section, SectionName, SectionTable, SectionValues } from "./sections.js";

const FORMAT = Object.freeze({ key: "settings", version: 1, bulky: true });
/** What a restore has room for. */
const MAX_BYTES = 9216;
/** What a typical section takes while it is saved, as text and as bytes. */
const SECTION_BYTES = 64;

type Stored = Record<string, JsonObject | undefined>;

type Follower = (values: JsonObject) => void;

/** Turns a patched `auth` section into what is stored. */
export type Seal = (values: JsonObject, given: JsonObject) => JsonObject;

/** Has a say in the section `update`, and hears of its changes. As an object that exists anyway, it costs no closures. */
export interface UpdateKeeper {
  /** Throws a Refusal if these values may not replace those in force. */
  checkSettings(values: JsonObject): void;
  onSettings(): void;
}

export function isSecret(field: Field): boolean {
  return field.type === "text" && field.secret === true;
}

/**
 * The user's choices. Only values that were set are stored, all in one record, so a change is atomic.
 * Keys that a later release wrote are carried along, so that a rollback loses nothing.
 */
export class Settings {
  /** Names each section that a patch changed. */
  readonly changes: Signal<SectionName>;
  /** Those of this image. */
  readonly sections: SectionTable;
  declare updateKeeper?: UpdateKeeper;
  /** The board's own defaults, by section. A part sets them as it starts. */
  declare presets?: Stored;
  readonly #records: Records;
  readonly #seal: Seal;
  #stored: Stored = {};
  #wiped = false;
  /** Names, listeners and their owners in turn, which takes a fraction of the heap that closures would. */
  readonly #followers: (SectionName | object | undefined)[] = [];
  readonly #log: Log;

  constructor(records: Records, log: Log, seal: Seal, sections: SectionTable) {
    this.sections = sections;
    this.#records = records;
    this.#seal = seal;
    this.#log = log;
    this.changes = new Signal(log);
    const saved = records.read(FORMAT);
    if (isObject(saved)) this.load(saved, log);
  }

  /** Undefined when no password is set. */
  get login(): Login | undefined {
    return this.#stored.auth?.login as Login | undefined;
  }

  /** Builds a new object, so periodic code keeps what it needs of it. */
  get<Name extends SectionName>(name: Name): SectionValues<Name> {
    return withDefaults<Name>(this.sections[name]!, this.overPresets(name, this.#stored[name]));
  }

  /** What `get` would give after this patch of the section. */
  preview<Name extends SectionName>(name: Name, patch: JsonObject): SectionValues<Name> {
    return withDefaults<Name>(
      this.sections[name]!,
      patched(this.sections[name]!, this.#stored[name], patch, name),
    );
  }

  /** Calls `listener` now, and whenever the section changes. It may be a method of `owner`. */
  follow<Name extends SectionName>(
    name: Name,
    listener: (values: SectionValues<Name>) => void,
    owner?: object,
  ): void {
    this.#followers.push(name, listener, owner);
    listener.call(owner, this.get(name));
  }

  /** Applies all of `patch` or none of it. A missing key stays as it is; `null` restores its default. */
  patch(patch: JsonObject): void {
    this.take({ ...patch });
  }

  /** As `patch`, for a large one. It is emptied as it is read, which makes room for saving it. */
  take(patch: JsonObject): void {
    for (const name in patch) {
      const { leftOut } = fieldAt(this.sections, name, "");
      if (leftOut) throw missingPart(leftOut, name);
    }
    this.apply(patch);
  }

  /** Empties `patch`, and returns the sections that change. */
  private apply(patch: JsonObject, checkOnly = false): SectionName[] {
    const next = { ...this.#stored };
    const changed: SectionName[] = [];
    for (const name in patch) {
      const given = expectObject(patch[name], name);
      delete patch[name];
      let values = patched(fieldAt(this.sections, name, ""), next[name], given, name);
      if (name === "auth") values = this.#seal(values, given);
      if (JSON.stringify(values) === JSON.stringify(next[name] ?? {})) continue;
      if (name === "update") this.updateKeeper?.checkSettings(values);
      next[name] = sharing(next[changed.at(-1) ?? name], values);
      changed.push(name as SectionName);
    }
    if (changed.length === 0) return changed;
    if (this.#wiped) throw new Refusal("settings: the device is being reset", 409);
    needRoom("settings", 0, changed.length * SECTION_BYTES);
    if (bytesOf(next) > MAX_BYTES && bytesOf(next) > bytesOf(this.#stored))
      throw new Refusal(`${changed[0]}: the settings would pass ${MAX_BYTES} bytes together`, 413);
    const differing = changed.filter(
      (name) =>
        name === "auth" ||
        differs(
          this.sections[name]!,
          this.overPresets(name, this.#stored[name]),
          this.overPresets(name, next[name])!,
        ),
    );
    if (checkOnly) return differing;
    this.#records.write(FORMAT, next);
    this.#stored = next;
    for (const name of differing) {
      if (name === "update") this.updateKeeper?.onSettings();
      this.tellFollowers(name);
      this.changes.emit(name);
    }
    return differing;
  }

  /** An `unused` section counts only if something is set there. */
  sectionsInUse(unused: readonly SectionName[]): SectionName[] {
    const names: SectionName[] = [];
    for (const name in this.sections)
      if (!this.sections[name]!.leftOut && (!unused.includes(name as SectionName) || this.isSet(name)))
        names.push(name as SectionName);
    return names;
  }

  sectionsSet(): string[] {
    const names: string[] = [];
    for (const name in this.sections) if (this.#stored[name]) names.push(name);
    return names;
  }

  /** What was set, also in a section that this image does not know. */
  stored(name: string): JsonObject | undefined {
    return this.#stored[name];
  }

  isSet(name: string): boolean {
    return Object.keys(this.#stored[name] ?? {}).length > 0;
  }

  /** All but the secrets. */
  visibleIn(name: SectionName): JsonObject {
    const { fields } = this.sections[name]!;
    const values: JsonObject = this.get(name);
    for (const key in fields) if (isSecret(fields[key]!)) delete values[key];
    return values;
  }

  /** The values that were set, if any. The login is never among them: its hashes fit only this device. */
  backup(name: string, withSecrets: boolean): JsonObject | undefined {
    const section = this.sections[name];
    const stored = section && this.#stored[name];
    let backup: JsonObject | undefined;
    for (const key in stored) {
      const field = section!.anyKey ?? section!.fields[key];
      if (field && !isLogin(name, key) && (withSecrets || !isSecret(field)))
        (backup ??= {})[key] = stored[key];
    }
    return backup;
  }

  /** Like `take`, but what the backup lacks goes back to its default, except what the device needs to be reached. */
  restore(backup: JsonObject, checkOnly = false): SectionName[] {
    const patch = checkOnly ? { ...backup } : backup;
    for (const name in this.sections) {
      // There are over a hundred sections, and an object or a copy for each would take kilobytes.
      if (backup[name] === undefined && !this.#stored[name]) continue;
      const { anyKey, fields } = this.sections[name]!;
      let values = expectObject(backup[name] ?? {}, name);
      // A network without its passphrase would cut the device off.
      if (name === "wifi" && values.password === undefined) {
        this.preview(name, values);
        delete patch.wifi;
        continue;
      }
      for (const key in this.#stored[name])
        if (anyKey || (fields[key] && !isSecret(fields[key]) && !isLogin(name, key)))
          if (values[key] === undefined) values = { ...values, [key]: null };
      patch[name] = values;
    }
    return this.apply(patch, checkOnly);
  }

  /** Takes effect at the next boot. */
  reset(keep: readonly string[]): void {
    const kept: Stored = {};
    for (const name of keep) kept[name] = this.#stored[name];
    this.#records.write(FORMAT, kept);
    this.#wiped = true;
  }

  private overPresets(name: string, values: JsonObject | undefined): JsonObject | undefined {
    const preset = this.presets?.[name];
    return preset ? { ...preset, ...values } : values;
  }

  private tellFollowers(name: SectionName): void {
    for (let at = 0; (at = this.#followers.indexOf(name, at) + 1);) {
      try {
        (this.#followers[at] as Follower).call(this.#followers[at + 1], this.get(name));
      } catch (error) {
        this.#log.error("listener", error);
      }
    }
  }

  private load(saved: JsonObject, log: Log): void {
    for (const name in saved) {
      const values = saved[name];
      if (isObject(values)) this.#stored[name] = values;
    }
    let previous: JsonObject | undefined;
    for (const name in this.sections) {
      const { fields } = this.sections[name]!;
      const values = this.#stored[name];
      if (!values) continue;
      for (const key in values) {
        try {
          if (Object.hasOwn(fields, key)) values[key] = parse(fields[key]!, values[key], `${name}.${key}`);
        } catch (error) {
          log.warn("settings", `using the default: ${messageOf(error)}`);
          delete values[key];
        }
      }
      this.#stored[name] = previous = sharing(previous, values);
    }
  }
}

function bytesOf(stored: Stored): number {
  return encodeText(JSON.stringify(stored)).length;
}

/** The sections of 32 relays mostly hold the same, and one object then serves them all. None is changed in place. */
function sharing(neighbour: JsonObject | undefined, values: JsonObject): JsonObject {
  return JSON.stringify(neighbour) === JSON.stringify(values) ? neighbour! : values;
}

/** Setting a default to the value that it has is stored, but is no news. */
function differs({ anyKey, fields }: Section, old: JsonObject | undefined, values: JsonObject): boolean {
  if (anyKey) return true;
  for (const key in fields)
    if ((old?.[key] ?? fields[key]!.default) !== (values[key] ?? fields[key]!.default)) return true;
  return false;
}

function isLogin(name: string, key: string): boolean {
  return name === "auth" && key !== "hosts";
}

function withDefaults<Name extends SectionName>(
  { anyKey, fields }: Section,
  stored: JsonObject | undefined,
): SectionValues<Name> {
  const values: JsonObject = anyKey ? { ...stored } : {};
  for (const key in fields) values[key] = stored?.[key] ?? fields[key]!.default;
  return values as SectionValues<Name>;
}

function patched(section: Section, old: JsonObject | undefined, given: JsonObject, name: string): JsonObject {
  const patch = section.expand?.(given) ?? given;
  const values = { ...old };
  for (const key in patch) {
    const field = section.anyKey ?? fieldAt(section.fields, key, name);
    if (patch[key] === null) delete values[key];
    // A value that is already in force needs neither a check nor a second copy.
    else if (patch[key] === (values[key] ?? field.default)) values[key] ??= field.default;
    else values[key] = parse(field, patch[key], `${name}.${key}`);
  }
  section.check?.(values);
  return values;
}
