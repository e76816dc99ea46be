/** The file of one move: what was read before it, and how far it has come. It holds passwords. */
import * as fs from "node:fs";
import { homedir } from "node:os";
import { basename, join } from "node:path";
import { messageOf, Refusal } from "../../modules/core/data/errors.js";
import type { JsonObject } from "../../modules/core/data/json.js";
import type { Address } from "../remote/address.js";
import { userPath } from "../user-files.js";
import { MOVE_FORMAT, MOVE_VERSION, parseMoveFile } from "./move-file.js";
import type { Moment, Peer, Survey } from "./survey.js";

const OWNER_ONLY = 0o600;

interface Common {
  /** As the user named it, with the port of its web server. */
  readonly address: Address;
  readonly mac?: string;
  /** `read` has changed nothing on the device. */
  readonly stage: "read" | "agreed" | "done";
  /** The totals and the relays have been set, and are the owner's from here on. */
  readonly momentApplied?: boolean;
}

export interface WayIn extends Common {
  readonly way: "in";
  readonly survey: Survey;
  readonly calibrate?: boolean;
}

export interface WayBack extends Common {
  readonly way: "back";
  readonly peer: Peer;
  readonly moment: Moment;
  /** Wattlet's own, as `POST /restore` takes it. */
  readonly backup?: JsonObject;
  /** Tasmota's, with today's network and relays, in base64. */
  readonly peerBackup?: string;
}

type Move = WayIn | WayBack;

export class SavedMove<Content extends Move = Move> {
  readonly path: string;
  readonly savedAt: string;
  content: Content;

  constructor(path: string, savedAt: string, content: Content) {
    this.path = path;
    this.savedAt = savedAt;
    this.content = content;
  }

  toText(): string {
    return `${JSON.stringify({ format: MOVE_FORMAT, version: MOVE_VERSION, savedAt: this.savedAt, move: this.content }, null, 2)}\n`;
  }

  /** Whole or not at all, and on the disk before the device is touched. */
  note(change: Partial<Content>): void {
    this.content = { ...this.content, ...change };
    writing(this.path, () => {
      fs.writeFileSync(`${this.path}.new`, this.toText(), { mode: OWNER_ONLY, flush: true });
      fs.renameSync(`${this.path}.new`, this.path);
    });
  }
}

function writing(path: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw new Refusal(`cannot write ${path} (${messageOf(error)}). Name another folder with --backups.`);
  }
}

/** Lists the folders that were saved to, so that a move goes on from wherever the command is run next. */
function indexPath(): string {
  return join(process.env.XDG_STATE_HOME || join(homedir(), ".local", "state"), "wattlet", "backup-folders");
}

/** Empty if it cannot be read. */
function orNone<T>(read: () => T[]): T[] {
  try {
    return read();
  } catch {
    return [];
  }
}

function knownFolders(): string[] {
  return orNone(() => fs.readFileSync(indexPath(), "utf8").split("\n").filter(Boolean));
}

function remember(folder: string): void {
  if (knownFolders().includes(folder)) return;
  try {
    fs.mkdirSync(join(indexPath(), ".."), { recursive: true });
    fs.appendFileSync(indexPath(), `${folder}\n`);
  } catch {
    // The file is still found from its own folder.
  }
}

function readMove(path: string): SavedMove {
  const { savedAt, move } = parseMoveFile(fs.readFileSync(path));
  return new SavedMove(path, savedAt, move as unknown as Move);
}

function nameStart(mac: string | undefined, { label }: Address): string {
  return `wattlet-move-${mac ?? label.replace(/\W/g, "-")}-`;
}

/** Going on without it would lose its totals and passwords. */
function checkReadable(path: string): void {
  try {
    readMove(path);
  } catch (error) {
    const cause = messageOf(error).replace(/^file: /, "");
    throw new Refusal(`cannot use ${path}, this device's move (${cause}). Mend it, or move it elsewhere.`);
  }
}

export class Backups {
  readonly #folder: string;

  constructor(folder = ".") {
    this.#folder = userPath(folder);
  }

  /** Newest first. A copy's name is longer, and it comes after the file that was kept up to date. */
  all(): SavedMove[] {
    return this.paths()
      .flatMap((path) => orNone(() => [readMove(path)]))
      .sort(
        (first, second) =>
          second.savedAt.localeCompare(first.savedAt) ||
          basename(first.path).length - basename(second.path).length,
      );
  }

  /** Newest first. An ESPHome that kept its MAC address to itself is known by where it was, and by its name. */
  of(mac: string | undefined, address: Address, name?: string): SavedMove[] {
    const starts = [nameStart(mac, address), nameStart(undefined, address)];
    // Neither a copy nor the .backup.json beside it must be a move.
    for (const path of this.paths())
      if (starts.includes(basename(path).replace(/\d+\.json$/, ""))) checkReadable(path);
    return this.all().filter(({ content }) => {
      if (content.mac && mac) return content.mac === mac;
      const sameName = content.way === "back" || (content.survey.settings.device?.name ?? name) === name;
      return content.address.ip === address.ip && content.address.port === address.port && sameName;
    });
  }

  /** Never over an earlier file. `own` is a firmware's own backup, which is put beside it with that ending. */
  save<Content extends Move>(content: Content, own?: { ending: string; bytes: Buffer }): SavedMove<Content> {
    const savedAt = new Date().toISOString();
    const stem = join(this.#folder, nameStart(content.mac, content.address) + savedAt.replace(/\D/g, ""));
    const saved = new SavedMove(`${stem}.json`, savedAt, content);
    writing(saved.path, () => {
      const options = { mode: OWNER_ONLY, flag: "wx", flush: true };
      fs.mkdirSync(this.#folder, { recursive: true });
      if (own) fs.writeFileSync(stem + own.ending, own.bytes, options);
      fs.writeFileSync(saved.path, saved.toText(), options);
    });
    remember(this.#folder);
    return saved;
  }

  private paths(): string[] {
    return [...new Set([this.#folder, ...knownFolders()])].flatMap((folder) =>
      orNone(() => fs.readdirSync(folder))
        .filter((name) => /^wattlet-move-.*\.json$/i.test(name))
        .map((name) => join(folder, name)),
    );
  }
}

export function isWayIn(saved: SavedMove | undefined): saved is SavedMove<WayIn> {
  return saved?.content.way === "in";
}

export function isWayBack(saved: SavedMove | undefined): saved is SavedMove<WayBack> {
  return saved?.content.way === "back";
}
