import { Refusal } from "../data/errors.js";
import { isObject, type JsonObject } from "../data/json.js";
import { quote } from "../data/text.js";
import type { Log } from "../system/log.js";
import { Signal } from "../system/signal.js";
import { parseCommand } from "./commands.js";
import type { Description, Scalar, Value } from "./description.js";

/** XS makes a key of a part's name, and keeps a few dozen unused keys. */
const MAX_PATH_LENGTH = 64;
const PIECE_LENGTH = 160;

/** What a feature does with a valid command. */
export interface Control {
  /** May throw a Refusal. It runs before any command of the same request is carried out; `request` has them all. */
  check?(value: Value, automatic: boolean, request?: JsonObject): void;
  set(value: Value): void;
}

/** Hears of one entity, which costs the others nothing. It must not throw. */
export interface Watcher {
  readonly next?: Watcher;
  onChange(entity: Entity): void;
  /** Takes its value as it is, and not as a change. */
  begin?(entity: Entity): void;
}

/** Keeps the activity. It must not throw, nor take long. */
export interface Recorder {
  /** The entity still has its old value. */
  onReport(entity: Entity, value: Value): void;
  add(entity: string, value: Scalar, source: string): void;
}

/** Entities that take commands and show in the state, but are not kept in the heap. */
export interface Unlisted {
  find(id: string): Entity | undefined;
  addTo(state: Record<string, Value>): void;
}

/** One value of the device. Its feature reports it; links read it. */
export class Entity {
  /** Only `revise` replaces it. */
  description: Description;
  readonly index: number;
  /** What is declared takes no heap unless it is set. */
  declare readonly control?: Control;
  /** Only `report` and `learn` write it. */
  value: Value;
  declare watcher?: Watcher;
  /** What declared it could not start. It takes no command, and its value is not to be believed. */
  declare unavailable?: true;
  /** A binary sensor that is on while the chip behind this entity answers. See `Entities.behind`. */
  declare lifeline?: Entity;
  /** Only the first of a run with one owner has it, to spare the heap. See `ownerOf`. */
  declare owner?: string;
  /** This and the next are inherited. See `Entities.prototypeFor`. */
  declare private readonly entities: Entities;
  /** What numbers are multiplied by for rounding. */
  declare private readonly scale?: number;

  constructor(entities: Entities, description: Description, initial: Value, control?: Control) {
    Object.setPrototypeOf(this, entities.prototypeFor(description.decimals));
    this.value = initial;
    this.description = description;
    this.index = entities.all.length;
    if (control) this.control = control;
  }

  /** With `quietly`, only its watchers hear. The caller must then emit the change later. */
  report(value: Value, quietly?: boolean): void {
    if (this.scale && value) value = Math.round((value as number) * this.scale) / this.scale;
    if (value === this.value && this.description.kind !== "event") return;
    if (!this.scale) this.entities.recorder?.onReport(this, value);
    this.value = value;
    for (let watcher = this.watcher; watcher; watcher = watcher.next) watcher.onChange(this);
    if (!quietly) this.entities.changes.emit(this);
  }

  /** For what was so all along and is only now known, or no longer known. Links show it, and it triggers no rule. */
  learn(value: Value): void {
    this.value = value;
    for (let watcher = this.watcher; watcher; watcher = watcher.next) watcher.begin?.(this);
    this.entities.learning = this;
    this.entities.changes.emit(this);
    this.entities.learning = undefined;
  }
}

/** All entities, and the one door for commands. */
export class Entities {
  readonly all: Entity[] = [];
  readonly #prototypes: { readonly scale: number | undefined }[] = [];
  readonly changes: Signal<Entity>;
  readonly additions: Signal<Entity>;
  /** A command has been carried out, even if it changed nothing. `source` is still set. */
  readonly commands: Signal<Entity>;
  /** Who gave the command that is being carried out, such as `button` or `rule night`. */
  source: string | undefined;
  /** Counts the calls of `revise`. */
  declare revisions?: number;
  readonly revised: Signal<void>;
  declare recorder?: Recorder;
  declare unlisted?: Unlisted;
  /** The part that is starting, or a piece of one such as `metering.meter`. Empty at other times. */
  owner = "";
  /** The owners that have not declared all their entities in this boot. An empty name stands for all. */
  declare incomplete?: readonly string[];
  /** The one whose `learn` the listeners are hearing of. */
  declare learning?: Entity;

  constructor(log: Log) {
    this.changes = new Signal(log);
    this.additions = new Signal(log);
    this.commands = new Signal(log);
    this.revised = new Signal(log);
  }

  /** It holds an entity's way back here, and its scale, which would take 16 bytes each in every entity. */
  prototypeFor(decimals: number | undefined): object {
    const scale = decimals === undefined ? undefined : 10 ** decimals;
    for (const prototype of this.#prototypes) if (prototype.scale === scale) return prototype;
    const prototype = { entities: this, scale };
    this.#prototypes.push(prototype);
    return Object.setPrototypeOf(prototype, Entity.prototype) as object;
  }

  add(description: Description, initial: Value = null, control?: Control): Entity {
    if (this.find(description.id)) throw new Error(`the entity id ${description.id} is taken`);
    const entity = new Entity(this, description, initial, control);
    if (this.owner !== this.ownerOf(entity)) entity.owner = this.owner;
    this.all.push(entity);
    this.additions.emit(entity);
    return entity;
  }

  /** Gives an entity another description, of the same id and kind. */
  revise(entity: Entity, description: Description): void {
    entity.description = description;
    this.revisions = (this.revisions ?? 0) + 1;
    this.revised.emit();
  }

  ownerOf({ owner, index }: Entity): string {
    while (owner === undefined && index > 0) owner = this.all[--index]!.owner;
    return owner ?? "";
  }

  /**
   * Runs the start of a part, or inside that of a piece which can fail by itself. If it throws or returns false,
   * its entities are unavailable.
   */
  declare<T>(name: string, start: () => T): T {
    const outer = this.owner;
    // A part starts in two steps, while pieces may share a name.
    const first = outer ? this.all.length : 0;
    let result: T | false = false;
    this.owner = outer ? `${outer}.${name}` : name;
    try {
      return (result = start());
    } finally {
      if (result === false) {
        this.markIncomplete();
        for (const entity of this.all.slice(first))
          if (this.ownerOf(entity) === this.owner) entity.unavailable = true;
      }
      this.owner = outer;
    }
  }

  /** The entities that `add` declares are unavailable in Home Assistant while `lifeline`, a binary sensor, is off. */
  behind<T>(lifeline: Entity, add: () => T): T {
    const first = this.all.length;
    const result = add();
    for (const entity of this.all.slice(first)) entity.lifeline = lifeline;
    return result;
  }

  /** What the starting part has not declared is not gone: it lacks something that failed. Outside a part, this goes for all. */
  markIncomplete(): void {
    this.incomplete = [...(this.incomplete ?? []), this.owner];
  }

  /** Every value by id, as JSON. */
  stateJson(): string {
    // Not from one object, for which XS would take a slot and make a key for each id. Short pieces spare copying.
    const pieces: string[] = [];
    let piece = "{";
    let separator = "";
    for (const { description, value } of this.all) {
      piece += `${separator}"${description.id}":${JSON.stringify(value)}`;
      separator = ",";
      if (piece.length < PIECE_LENGTH) continue;
      pieces.push(piece);
      piece = "";
    }
    const rest: Record<string, Value> = {};
    this.unlisted?.addTo(rest);
    const end = JSON.stringify(rest).slice(1);
    pieces.push(piece, end === "}" ? "" : separator, end);
    return pieces.join("");
  }

  find(id: string): Entity | undefined {
    return this.all.find(({ description }) => description.id === id);
  }

  /** The value of an entity, or of a part such as `climate.target`. Undefined if there is none. */
  read(path: string): Value | undefined {
    const [id = "", part] = path.split(".", 2);
    const value = this.find(id)?.value;
    if (part === undefined) return value;
    return isObject(value) && Object.hasOwn(value, part) ? value[part] : undefined;
  }

  /** `id` may name a part. `automatic` marks a command that the device gave itself. */
  command(id: string, raw: unknown, source: string, automatic = false): void {
    this.prepare(id, raw, source, automatic)();
  }

  /** Carries out all of the commands, or none if one is refused. */
  commandAll(commands: JsonObject, source: string): void {
    const prepared = Object.keys(commands).map((id) =>
      this.prepare(id, commands[id], source, false, commands),
    );
    for (const carryOut of prepared) carryOut();
  }

  /** Checks a command's form, but not whether it may be carried out now. */
  parse(path: string, raw: unknown): [Control, Value, Entity] {
    const entity = this.find(path) ?? this.unlisted?.find(path);
    if (entity) {
      if (!entity.control) throw new Refusal(`${path}: is read-only`);
      return [entity.control, parseCommand(entity.description, raw, entity.value), entity];
    }
    const [id = "", part] = path.split(".", 2);
    if (!part || path.length > MAX_PATH_LENGTH || !isObject(this.find(id)?.value))
      throw new Refusal(`${quote(path)}: no such entity`);
    return this.parse(id, { [path.slice(id.length + 1)]: raw });
  }

  private prepare(
    id: string,
    raw: unknown,
    source: string,
    automatic: boolean,
    request?: JsonObject,
  ): () => void {
    const [control, value, entity] = this.parse(id, raw);
    if (entity.unavailable) throw new Refusal(`${id}: its part could not start; see the log`, 409);
    control.check?.(value, automatic, request);
    return () => {
      const outer = this.source;
      this.source = source;
      try {
        control.set(value);
        this.commands.emit(entity);
      } finally {
        this.source = outer;
      }
    };
  }
}
